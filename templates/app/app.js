// Conveniences only: every page works without this file.
"use strict";
const page = document.body.dataset;
const all = selector => [...document.querySelectorAll(selector)];

function say(text, busy = false) {
  document.getElementById("status").textContent = text;
  document.body.classList.toggle("busy", busy);
}

// A folder's files are named by their paths, which is all that a form can send of it.
const named = (file, path) => new File([file], path);

async function filesUnder(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [named(await new Promise((ok, fail) => entry.file(ok, fail)), entry.fullPath.slice(1))];
  const reader = entry.createReader(), files = [];
  for (;;) {
    const batch = await new Promise((ok, fail) => reader.readEntries(ok, fail));
    if (!batch.length) return files;
    for (const inner of batch) files.push(...await filesUnder(inner));
  }
}

function send(form, files) {
  if (!files.length) return;
  if (files.length > page.mostFiles || files.reduce((sum, file) => sum + file.size + 500, 0) > page.mostBytes) {
    form.reset();
    return say(page.tooMuch);
  }
  const list = new DataTransfer();
  files.forEach(file => list.items.add(file));
  form.elements.files.files = list.files;
  form.requestSubmit();
}

for (const form of all(".drop")) {
  form.elements.files.addEventListener("change", event => send(form, [...event.target.files]));
  const button = form.querySelector("[data-folder]");
  if (!button) continue;
  button.hidden = false;
  button.addEventListener("click", () => {
    const picker = Object.assign(document.createElement("input"), {type: "file", webkitdirectory: true});
    picker.onchange = () => send(form, [...picker.files].map(file => named(file, file.webkitRelativePath)));
    picker.click();
  });
}

// A file dropped beside a box must not make the browser leave the page to show it.
function takeDrops(target) {
  const boxOf = event => event.target.closest?.(".drop") ?? document.querySelector(".drop[data-first]");
  const mark = box => all(".drop").forEach(each => each.classList.toggle("over", each === box));
  const isOurs = event => event.dataTransfer.types.includes("Files") && event.target.id !== "key";
  target.addEventListener("dragleave", () => mark(null));
  target.addEventListener("dragover", event => {
    if (!isOurs(event)) return;
    event.preventDefault();
    mark(boxOf(event));
  });
  target.addEventListener("drop", async event => {
    if (!isOurs(event)) return;
    event.preventDefault();
    mark(null);
    const box = boxOf(event), items = [...event.dataTransfer.items].filter(item => item.kind === "file");
    const found = items.map(item => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesUnder(entry) : [item.getAsFile()];
    });
    if (box) send(box, (await Promise.all(found)).flat());
  });
}
takeDrops(document);

// The report takes its whole height, so that the page has one scroll bar.
for (const frame of all("iframe")) {
  const fit = () => {
    const inside = frame.contentDocument;
    if (!inside?.querySelector("main")) return;
    takeDrops(inside);
    new ResizeObserver(() => frame.style.height = `${inside.body.offsetHeight + 4}px`).observe(inside.body);
  };
  frame.addEventListener("load", fit);
  if (frame.contentDocument?.readyState === "complete") fit();
}

async function watch(bar) {
  try {
    const answer = await fetch(bar.dataset.watch), state = answer.ok && await answer.json();
    if (!state.running) return location.replace(bar.dataset.then);
    Object.assign(bar, {max: state.total, value: state.done});
    const text = `${state.stage}: ${state.done} / ${state.total}`;
    if (bar.labels[0].textContent !== text) bar.labels[0].textContent = text;
    setTimeout(watch, 400, bar);
  } catch {
    say(page.gone);
  }
}
all("[data-watch]").forEach(watch);

document.addEventListener("submit", () => say(page.working, true));
all("[data-slow]").forEach(link => link.addEventListener("click", event => {
  if (!(event.ctrlKey || event.metaKey || event.shiftKey)) say(page.working, true);
}));
addEventListener("pageshow", event => event.persisted && say(""));
setInterval(() => fetch(page.alive).catch(() => say(page.gone)), 30000);

// Each field of a ruling is kept as it is typed, in order. The form is sent after the last of them.
for (const form of all("[data-keep]")) {
  let sent = Promise.resolve(), pending = 0;
  form.addEventListener("input", ({target}) => {
    const body = new URLSearchParams({[target.name]: target.value});
    pending++;
    sent = sent.then(() => fetch(form.dataset.keep, {method: "POST", body, keepalive: true}))
      .catch(() => say(page.gone)).finally(() => pending--);
  });
  all("form").forEach(any => any.addEventListener("submit", event => {
    if (!pending) return;
    event.preventDefault();
    sent.then(() => setTimeout(() => any.requestSubmit(event.submitter)));
  }));
}
