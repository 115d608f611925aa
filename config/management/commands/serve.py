import signal
import sys
import threading
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from django.urls import reverse
from waitress.server import create_server

from config import memory, spooling
from monitoring.calculations.recalculation import catch_up
from monitoring.examples.demo import set_up_demo
from monitoring.operations.watchdog import keep_watch
from projects.accounts import setup_secret
from projects.installation import DEFAULT_PORT, migrate_if_needed, remember_address, site_url
from projects.models import User

_BEHIND_PROXIES: dict[str, Any] = {"trusted_proxy": "*", "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}


class Command(BaseCommand):
    help = "Run the web application, after bringing its database up to date."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=DEFAULT_PORT, metavar="N", help="0 takes any free port")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--demo", action="store_true", help="add the example projects and their sign-ins")

    def handle(self, *, host: str, port: int, demo: bool, **options: Any) -> None:
        if not 0 <= port < 2**16:
            raise CommandError("--port must be from 0 to 65535.")
        memory.share_between_threads()
        migrate_if_needed()
        sign_ins = set_up_demo() if demo else []
        spooling.install()
        try:
            server = create_server(
                get_internal_wsgi_application(),
                host=host,
                port=port,
                threads=16,
                max_request_body_size=2**30,  # far above our own limits, whose error messages say more
                url_scheme="https" if settings.HAS_TLS else "http",
                **(_BEHIND_PROXIES | {"trusted_proxy_count": settings.PROXIES} if settings.PROXIES else {}),
            )
        except (OSError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
        address = f"http://{host}:{getattr(server, 'effective_port', port)}"
        remember_address(address)

        self.stdout.write(f"Tonnetrace is running at {address}/ (Ctrl+C stops it)")
        for role, email, password in sign_ins:
            self.stdout.write(f"  Demo {role + ':':11}{email:24}password: {password}")
        if settings.SITE_URL and not User.objects.exists():  # this goes into a log, which must have no secrets
            self.stdout.write("  Nobody can sign in yet. Create the first owner with `tonnetrace adduser`.")
        elif not User.objects.exists():
            link = site_url() + reverse("setup", args=[setup_secret()])
            self.stdout.write(f"  Nobody can sign in yet. Create the first owner at:\n  {link}")
        self.stdout.flush()

        memory.settle()
        catch_up()
        threading.Thread(target=keep_watch, daemon=True).start()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # the server then finishes the requests that it has
        server.run()
