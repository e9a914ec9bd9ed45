"""Serves a WPT checkout's pages on free loopback ports, and prints the server's settings as one line of JSON."""

import json
import logging
import multiprocessing
import os
import signal
import uuid

import tools.localpaths  # Puts the checkout's vendored packages on the path.
from tools.serve import serve
from wptserve.stash import StashServer
from wptserve.utils import get_port

LOOPBACK = "127.0.0.1"


def main() -> None:
    logger = logging.getLogger()
    logger.setLevel(logging.CRITICAL)
    builder = serve.ConfigBuilder(logger, server_host=LOOPBACK, check_subdomains=False)
    builder.ports = {"http": ["auto", "auto"], "https": ["auto", "auto"]}
    builder.logging = {"level": "critical", "suppress_handler_traceback": True}
    builder.inject_script = None
    folder = os.path.join(tools.localpaths.repo_root, "tools")
    pdf_js = os.path.join(folder, "third_party", "pdf_js")
    pdf_page = os.path.join(folder, "wptrunner", "wptrunner", "print_pdf_runner.html")
    with builder as config, StashServer((LOOPBACK, get_port(LOOPBACK)), authkey=str(uuid.uuid4())):
        routes = serve.get_route_builder(logger, [{"url-path": "/_pdf_js/", "local-dir": pdf_js}], config)
        routes.add_static(pdf_page, {}, "text/html", "/print_pdf_runner.html")
        serve.start(logger, config, routes.get_routes(), multiprocessing.get_context("fork"), [])
        print(json.dumps(config.as_dict()), flush=True)
        signal.pause()


if __name__ == "__main__":
    main()
