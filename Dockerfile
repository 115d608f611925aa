FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/tonnetrace \
    && /opt/tonnetrace/bin/pip install --no-cache-dir --constraint constraints.txt '.[fonts]'

FROM python:3.11-slim-bookworm
# pg_dump and pg_restore, for backups. Bookworm has version 15, which docker-compose.yml runs too.
# Noto, for PDFs in the scripts that the extra "fonts" leaves out.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends fonts-noto-core postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home tonnetrace \
    && install --directory --owner tonnetrace --mode 700 /data
COPY --from=build /opt/tonnetrace /opt/tonnetrace
ENV PATH=/opt/tonnetrace/bin:$PATH TONNETRACE_DATA=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/tonnetrace
VOLUME /data
EXPOSE 8000
CMD ["tonnetrace", "serve", "--host", "0.0.0.0", "--port", "8000"]
