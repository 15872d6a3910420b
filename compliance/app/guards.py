"""Who may ask (the token, Host and Origin), and what a browser may do with the answers."""

from hmac import compare_digest

from flask import Request, Response

_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# A report holds users' text. It runs no script, even when opened outside its frame.
REPORT_POLICY = (
    "sandbox allow-same-origin; default-src 'none'; style-src 'unsafe-inline'; "
    "form-action 'none'; base-uri 'none'; frame-ancestors 'self'"
)
_HEADERS = {
    "Content-Security-Policy": _PAGE_POLICY,
    "Referrer-Policy": "same-origin",  # with no-referrer, our own forms would send Origin: null
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def is_allowed(request: Request, token: str, port: int) -> bool:
    """The token travels in each address. A cookie would also go to every other port of this computer."""
    host = request.headers.get("Host", "").lower()
    ports = (f":{port}", "") if port == 80 else (f":{port}",)
    return (
        host in [name + end for name in ("127.0.0.1", "localhost") for end in ports]
        and request.headers.get("Origin") in (None, f"http://{host}")
        and (request.method != "POST" or request.headers.get("Sec-Fetch-Site") in (None, "same-origin"))
        and compare_digest(request.args.get("token", "").encode(), token.encode())
    )


def protected(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response
