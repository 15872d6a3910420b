// The PDF report. Every text arrives finished, as data, so none can act as markup.
#let (document: report, seal, language, keyword) = json(bytes(sys.inputs.data))
#let (words, summary, provenance: basis) = report

#let ink = rgb("1c2733")
#let grey = rgb("566373")
#let accent = rgb("17456e")
#let hairline = 0.5pt + rgb("b9c2cc")
#let faint = 0.3pt + rgb("d5dae0")

// Each status has a sign and a name as well as a colour. Signs are drawn, so that no font need have them.
#let signs = (
  tick: "M5.2,10.4 8.6,13.8 14.8,6.6",
  cross: "M6.2,6.2 13.8,13.8M13.8,6.2 6.2,13.8",
  bang: "M10,4.8V11M10,15V15.1",
  query: "M6.9,7.6C6.9,3.8 13.1,3.8 13.1,7.4C13.1,9.6 10,9.6 10,11.8M10,15.2V15.3",
  dash: "M5.8,10H14.2",
)
#let look(tone, tint, sign) = (
  tone: rgb(tone),
  tint: rgb(tint),
  icon: image(height: 0.92em, bytes(
    "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 20 20'><circle cx='10' cy='10' r='10' fill='" + tone
      + "'/><path d='" + sign + "' fill='none' stroke='#fff' stroke-width='2.3' stroke-linecap='round'/></svg>",
  )),
)
#let looks = (
  pass: look("#17693f", "#ebf6ef", signs.tick),
  fail: look("#b3261e", "#fcefed", signs.cross),
  warning: look("#8f5400", "#fdf4e3", signs.bang),
  not_evaluated: look("#4a4a9c", "#f0f0fa", signs.query),
  not_applicable: look("#66717e", "#f4f6f8", signs.dash),
)
#let looks = looks + (compliant: looks.pass, non_compliant: looks.fail, incomplete: looks.not_evaluated)

#let bold = text.with(weight: "semibold")
#let quiet = text.with(size: 8.5pt, fill: grey)
#let small = text.with(size: 7.5pt, fill: grey)
#let mono = text.with(font: "DejaVu Sans Mono", size: 7.3pt)
#let badge((status, name)) = box({
  box(baseline: 0.14em, looks.at(status).icon)
  h(0.35em)
  bold(fill: looks.at(status).tone, name)
})
#let tally(counts) = text(9pt, counts.map(badge).join([#h(0.9em, weak: true) ]))
#let remedy(fix) = if fix != "" [#bold(words.remedy) #fix]
#let lines(..parts) = parts.pos().filter(part => part != none).join(linebreak())
#let facts(pairs) = par(leading: 0.8em, pairs.map(((label, value)) => box({
  set par(leading: 0.48em)
  lines(quiet(label), bold(value))
})).join([#h(22pt, weak: true) ]))
// A block stays on one page unless it holds so much text that it might not fit.
#let long(data, most) = json.encode(data, pretty: false).len() > most
#let page-of(anchor) = link(label(anchor), context [#words.page~#locate(label(anchor)).page()])

#let picture((title, caption, svg)) = block(breakable: false, width: 100%, inset: (x: 30pt), above: 15pt, below: 13pt, {
  block(below: 5pt, bold(title))
  image(bytes(svg), width: 100%, alt: title)
  if caption != "" { block(above: 4pt, quiet(caption)) }
})

#let annex(line) = (
  if line.left_out [#line.title #small(line.detail)] else { line.title },
  badge(line.badge),
)
// In two columns, each read downwards, so that they fit under the fixes.
#let annexes(items) = if items != () {
  let half(items) = table(
    columns: (1fr, 66pt),
    align: horizon,
    inset: (column, _) => (left: 0pt, right: if column == 0 { 8pt } else { 2pt }, y: 2.6pt),
    ..items.map(annex).flatten(),
  )
  block(spacing: 4pt, text(9pt, grid(
    columns: (1fr, 1.1fr), // the longest title, Annex 10's, falls in the second
    column-gutter: 18pt,
    ..items.chunks(calc.ceil(items.len() / 2)).map(half),
  )))
}

#let fix(item) = block(
  width: 100%,
  breakable: long(item, 1500),
  spacing: 0pt,
  inset: (y: 4.5pt),
  stroke: (bottom: faint),
  lines(
    [#badge(item.badge) #h(0.5em) #bold(item.heading) #h(0.4em) #quiet[#item.origin · #page-of(item.anchor)]],
    text(9.5pt)[#item.message #remedy(item.remedy)],
    ..item.further.map(more => text(9pt)[#bold(words.further) #more]),
  ),
)

#let claim(item) = block(width: 100%, breakable: long(item, 1500), spacing: 0pt, inset: (y: 4.5pt), stroke: (bottom: faint), lines(
  [#badge(item.badge) #h(0.5em) #bold(item.heading) #h(0.4em) #quiet(item.origin)],
  text(9.5pt, item.message),
  if item.ruling != "" { bold(9.5pt, item.ruling) },
))

// An asset's name is a header of the table, so that it stays with its rows and returns on a new page.
#let parameters(group) = (
  table.header(level: 2, table.cell(colspan: 5, inset: (left: 0pt, top: 7pt), bold(9.5pt, accent, group.name))),
  ..group.lines.map(line => ([#line.label #small(line.basis)], line.declared, line.computed, line.difference, badge(line.badge))),
)

// One paragraph with leaders, which Typst sets three times as fast as a table.
#let leader = box(width: 1fr, stroke: (bottom: (paint: grey, thickness: 0.4pt, dash: (0.4pt, 2pt))))
#let working(steps) = text(8.5pt, par(leading: 0.56em, lines(..steps.map(((label, place, value)) => {
  [#label #small(place)]
  if value != "" [ #leader#sym.wj#if value.len() < 32 { box(inset: (left: 3pt), value) } else [~#value]]
}))))

#let monthly((header, rows)) = block(above: 6pt, text(8pt, table(
  columns: (1fr,) + (auto,) * (header.len() - 1),
  align: (column, _) => if column > 0 { right } else { left },
  stroke: (_, row) => if row > 0 { (top: faint) },
  inset: (column, _) => (left: if column > 0 { 7pt } else { 0pt }, right: 0pt, y: 2.3pt),
  table.header(..header.map(text.with(fill: grey))),
  ..rows.flatten(),
)))

#let result(finding) = {
  let figures = ((words.declared, finding.declared), (words.computed, finding.computed))
    .filter(((_, value)) => value != "")
    .map(((label, value)) => box[#quiet(label) #bold(value)])
  let prose = text(9.5pt, lines(
    figures.join([#h(0.8em, weak: true) ]),
    finding.message,
    small(finding.origin),
  ))
  [#block(
    width: 100%,
    breakable: long(finding.message + finding.remedy, 700) or long(finding.steps + finding.held_up, 1600),
    spacing: 0pt,
    inset: (x: 5pt, y: 6pt),
    stroke: (y: hairline),
    fill: if finding.badge.status != "pass" { looks.at(finding.badge.status).tint },
    {
      block(sticky: true, below: 6pt)[#badge(finding.badge) #h(0.5em) #bold(finding.title)]
      if finding.steps == () { prose } else {
        grid(columns: (41%, 1fr), column-gutter: 14pt, pad(top: 1.5pt, prose), working(finding.steps))
      }
      if finding.remedy != "" { block(above: 6pt, text(9.5pt, remedy(finding.remedy))) }
      if finding.held_up != () { block(above: 6pt, working(finding.held_up)) }
      finding.months.map(monthly).join()
    },
  )#label(finding.anchor)]
  finding.pictures.map(picture).join()
}

#let opening(title, aside) = block(sticky: true, above: 22pt, below: 0pt, inset: (bottom: 5pt), stroke: (bottom: 1.2pt + accent), grid(
  columns: (1fr, auto),
  align: bottom,
  column-gutter: 10pt,
  title, aside,
))

#let source(item) = block(width: 100%, spacing: 0pt, inset: (y: 4pt), stroke: (bottom: faint), breakable: long(item, 1500), lines(
  [#bold(item.name) #h(0.3em) #quiet(item.about)],
  if item.sha256 != "" { mono(item.sha256) },
  ..item.details.map(quiet),
))

// Names the part that a page carries on from the one before.
#let continued = context {
  let parts = heading.where(level: 1)
  let (before, after) = (query(parts.before(here())), query(parts.after(here())))
  let next = if after != () { after.first().location().position() }
  if before != () and (next == none or next.page > here().page() or next.y > 76pt) {
    align(right, quiet[#before.last().body (#words.continued)])
  }
}

#set document(title: words.title + " · " + report.running_head, keywords: keyword)
#set text(font: "Libertinus Serif", size: 10pt, fill: ink, lang: language, number-type: "lining", ligatures: false)
#set par(leading: 0.48em, spacing: 0.8em)
#set table(stroke: (_, _) => (bottom: faint))
#set list(indent: 0pt, body-indent: 5pt, spacing: 0.65em)
#show heading: set text(fill: accent, weight: "semibold")
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 2): set text(11pt)
#show heading: set block(above: 14pt, below: 6pt)
#set page(
  paper: "us-letter",
  margin: (x: 56pt, top: 48pt, bottom: 50pt),
  background: place(top, rect(width: 100%, height: 7pt, fill: accent)),
  header: continued,
  header-ascent: 10pt,
  footer: quiet(grid(
    columns: (1fr, auto),
    column-gutter: 12pt,
    [#report.running_head · #summary.headline#if not seal.signed [ · #seal.brief]],
    context counter(page).display("1 / 1", both: true),
  )),
)

#pdf.attach("report.json", bytes(sys.inputs.attachment), relationship: "data", mime-type: "application/json", description: words.title)

#block(below: 9pt, bold(9.5pt, accent, tracking: 0.06em, upper(words.title)))
#block(below: 11pt, bold(21pt, report.agent))
#facts(report.facts + ((words.signature, seal.brief),))

#let mood = looks.at(summary.verdict.status)
#block(width: 100%, above: 12pt, below: 6pt, inset: (x: 12pt, y: 10pt), fill: mood.tint, stroke: (left: 3.5pt + mood.tone), {
  grid(
    columns: (auto, 1fr),
    column-gutter: 20pt,
    align: horizon,
    text(20pt, badge(summary.verdict)), lines(summary.meaning, tally(summary.tally)),
  )
  if summary.caveats != () { block(above: 9pt, text(9pt)[#bold(words.caveats) #list(spacing: 0.5em, ..summary.caveats)]) }
})
#if summary.assumptions != () {
  block(width: 100%, above: 6pt, below: 6pt, inset: (x: 12pt, y: 7pt), fill: looks.warning.tint, stroke: (left: 3.5pt + looks.warning.tone), text(9pt)[
    #badge((status: "warning", name: words.assumptions)) #list(..summary.assumptions)
  ])
}
#par(leading: 0.4em, quiet(words.disclaimer))

#let energy = summary.firm_energy
#if energy.rows != () or energy.notes != () [= #energy.title]
#if energy.rows != () {
  block(above: 0pt, below: 5pt, table(
    columns: (1fr, 96pt, 96pt, 80pt),
    align: (left, right, right, right),
    inset: (x: 0pt, y: 2.8pt),
    table.header(..energy.header.map(quiet)),
    ..energy.rows.map(((name, base, ..others)) => (name, bold(base), ..others)).flatten(),
  ))
}
#for note in energy.notes { block(spacing: 4pt, text(9pt, note)) }

= #words.fixes
#summary.fixes.map(fix).join()
#if summary.after_fixes != "" { block(above: 6pt, summary.after_fixes) }

= #words.annexes
#annexes(summary.binding)
#if summary.advisory != () { block(sticky: true, above: 7pt, below: 3pt, quiet(bold(words.advisory))) }
#annexes(summary.advisory)
#if summary.inapplicable != "" {
  block(above: 7pt, text(9pt)[#badge((status: "not_applicable", name: words.skipped)) #h(0.5em) #quiet(summary.inapplicable)])
}

#if report.claims != () [
  = #words.claims
  #report.claims.map(claim).join()
]

#if report.parameters != () [
  = #words.parameters
  #text(8.5pt, table(
    columns: (1fr, 76pt, 76pt, 76pt, 72pt),
    align: (left, right, right, right, left),
    inset: (column, _) => (left: if column == 4 { 10pt } else { 0pt }, right: 0pt, y: 2.6pt),
    table.header(..(words.parameter, words.declared, words.computed, words.difference, words.status).map(quiet)),
    ..report.parameters.map(parameters).flatten(),
  ))
  #par(leading: 0.4em, quiet(words.parameters_notice))
]

#if report.layout != () [
  = #words.assets
  #report.layout.map(picture).join()
]

#for chapter in report.chapters {
  opening(heading(chapter.name) + quiet(chapter.about), tally(chapter.tally))
  chapter.pictures.map(picture).join()
  chapter.findings.map(result).join()
  if chapter.gaps != () {
    block(above: 6pt, inset: (x: 5pt), text(8.5pt)[
      #bold(chapter.gaps_line). #chapter.gaps.map(((rules, reason)) => [#reason #small(rules)]).join[ ]
    ])
  }
  if chapter.skipped != () {
    block(above: 6pt, inset: (x: 5pt), breakable: long(chapter.skipped, 3000), grid(
      columns: (auto, 1fr),
      column-gutter: 8pt,
      text(9pt, badge((status: "not_applicable", name: words.skipped))),
      text(8.5pt, lines(..chapter.skipped.map(((rules, reason)) => [#reason #small(rules)]))),
    ))
  }
}

#opening(heading(words.basis), none)
== #words.files
#basis.files.map(source).join()
#if basis.metering != "" { block(above: 7pt, basis.metering) }

== #words.packs
#block(sticky: true, below: 4pt, bold(basis.tool))
#basis.packs.map(source).join()

== #words.tolerances
#block(sticky: true, basis.tolerances_notice)
#facts(basis.tolerances)

#if basis.constants != () [
  == #words.constants
  #let half = calc.ceil(basis.constants.len() / 2)
  #grid(columns: (1fr, 1fr), column-gutter: 18pt, ..basis.constants.chunks(half).map(working))
]

#if basis.interpretations != () [
  == #words.interpretations
  #words.interpretations_notice
  #text(9pt, list(..basis.interpretations.map(((topic, message, rules)) => [#bold(topic) #message #small(rules)])))
]

#block(breakable: false, above: 14pt)[
  == #words.signature
  #seal.full

  #bold[report.json] #h(0.3em) #mono(report.json_sha256)
]
