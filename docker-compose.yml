# docs/deployment.md says what to put in .env, and how to put a TLS proxy in front.

x-tonnetrace: &tonnetrace
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgres://tonnetrace:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@database:5432/tonnetrace
    REDIS_URL: redis://broker:6379/0
    TONNETRACE_URL: ${TONNETRACE_URL:?Set TONNETRACE_URL in .env}
    TONNETRACE_PROXIES: ${TONNETRACE_PROXIES:-1}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
  volumes:
    - data:/data

services:
  migrate:
    <<: *tonnetrace
    command: [tonnetrace, migrate, --no-input]
    restart: "no"
    depends_on:
      database: {condition: service_healthy}

  web:
    <<: *tonnetrace
    command: [tonnetrace, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    depends_on: &ready
      migrate: {condition: service_completed_successfully}
      broker: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=9)"]
      interval: 30s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *tonnetrace
    command: [tonnetrace, worker]
    depends_on: *ready
    stop_grace_period: 2m
    healthcheck:
      test: [CMD-SHELL, "celery --app config.celery inspect ping --timeout 5 --destination celery@$$(hostname)"]
      interval: 60s
      timeout: 30s
      start_period: 30s

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_DB: tonnetrace
      POSTGRES_USER: tonnetrace
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tonnetrace]
      interval: 5s
      retries: 12

  # It keeps nothing: a job's record is in the database, and what the broker loses is sent again.
  broker:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

volumes:
  data:
  database:
