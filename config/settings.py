"""Settings. What an installation can change comes from the environment; docs/running.md lists it."""

from datetime import timedelta
from importlib.metadata import distribution
from urllib.parse import urlsplit

import environ

from config.data_folder import data_folder, secret_key

env = environ.Env()

DATA_FOLDER = data_folder()
SITE_URL = env.str("TONNETRACE_URL", "").rstrip("/")

DEBUG = env.bool("TONNETRACE_DEBUG", False)
SECRET_KEY = secret_key(DATA_FOLDER)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(SITE_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
CSRF_FAILURE_VIEW = "frontend.views.errors.form_expired"
HAS_TLS = SITE_URL.startswith("https://")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = HAS_TLS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HAS_TLS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HAS_TLS else 0
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
PROXIES = env.int("TONNETRACE_PROXIES", 0)
REQUESTS_A_MINUTE = env.int("TONNETRACE_REQUESTS_A_MINUTE", 6000)
ACCOUNT_REQUESTS_A_MINUTE = 60

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
INSTALLED_APPS = [
    "config",
    "frontend",
    "monitoring",
    "projects",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]
MIDDLEWARE = [
    "config.middleware.logged",
    "config.middleware.content_policy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "config.middleware.RateLimit",
    "frontend.unavailable.UnavailableMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "config.middleware.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "frontend.views.two_step.RequirementMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

if env.str("DATABASE_URL", ""):
    DATABASES = {"default": {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True} | env.db("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "tonnetrace.sqlite3"}}
SQLITE_WAIT = 60  # seconds that a job or a command waits for the lock
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Writers queue for the lock at the start of a transaction, and readers never wait for them.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": SQLITE_WAIT,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "projects.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "portfolio"

# Five wrong passwords for one email address, from one IP address, lock that pair out for a quarter of an hour.
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_FORM_FIELD = "username"
AXES_USERNAME_CALLABLE = "frontend.views.accounts.address_tried"
AXES_LOCKOUT_CALLABLE = "frontend.views.accounts.locked_out"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = False
OTP_TOTP_ISSUER = "Tonnetrace"

MAIL_IS_CONFIGURED = bool(env.str("EMAIL_URL", ""))
if MAIL_IS_CONFIGURED:
    vars().update(env.email("EMAIL_URL"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "") or f"tonnetrace@{urlsplit(SITE_URL).hostname or 'localhost'}"

DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000  # the monthly sheet has a field for each cell
DATA_UPLOAD_MAX_NUMBER_FILES = 400  # a year of daily exports

# With no broker, jobs run in threads of the process that starts them. Their state is in the database either way.
CELERY_BROKER_URL = env.str("REDIS_URL", "")
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0}
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {name: {"routing_key": name} for name in ("celery", "quick")}
CELERY_TASK_IGNORE_RESULT = CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_PUBLISH_RETRY = CELERY_TASK_ALWAYS_EAGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker waits for its broker for ever
JOB_PATIENCE = env.float("TONNETRACE_JOB_PATIENCE", 60)  # seconds of silence after which a job is sent again
# Web servers and workers share the data folder, so a job's progress shows while its transaction is still open.
CACHES = {
    "default": {"BACKEND": "django.core.cache.backends.filebased.FileBasedCache", "LOCATION": DATA_FOLDER / "cache"}
}

USE_I18N = False
TIME_ZONE = "UTC"

FORM_RENDERER = "frontend.forms.rendering.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "frontend.templatetags.wording", "frontend.templatetags.links"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

# Static files are served from where they are installed, so there is nothing to collect.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
STATICFILES_DIRS = [
    ("fonts", str(distribution(package).locate_file(folder)))
    for package, folder in (
        ("fontpkg-ibm-plex-sans", "fontpkg_ibm_plex_sans/files"),
        ("fontpkg-source-serif-4", "fontpkg_source_serif_4/files"),
        ("ziamath", "ziamath/fonts"),
    )
]

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["projects.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "EXCEPTION_HANDLER": "projects.api.errors.reply_to",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "projects.api.negotiation.FirstRenderer",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Tonnetrace API",
    "DESCRIPTION": "Entries and readings have the form that they have in the project file.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": ["rest_framework.authentication.SessionAuthentication"],  # for the page's masthead
    "TAGS": [
        {"name": name}
        for name in (
            "Projects",
            "Readings",
            "Imports",
            "Jobs",
            "Results",
            "Data review",
            "Reviews",
            "Documents",
            "History",
            "Evidence",
            "Project files",
        )
    ],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None, "docExpansion": "none", "defaultModelsExpandDepth": 0},
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "config.logs.Formatter",
            "format": "{asctime} {levelname} [{origin}] {name}: {message}",
            "style": "{",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain", "stream": "ext://sys.stdout"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        **{name: {"level": "INFO" if SITE_URL else "WARNING"} for name in ("tonnetrace", "monitoring")},
    },
}
