# Two daemons on one PostgreSQL. Starting it is untested; see docs/postgresql.md.
#
#   export POSTGRES_PASSWORD=$(openssl rand -hex 16)
#   docker compose run --rm --build one key add backend
#   docker compose up -d

x-daemon: &daemon
  build: .
  restart: unless-stopped
  environment:
    OARP_DB: postgresql://oarp@database/oarp
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
  depends_on:
    database:
      condition: service_healthy

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: oarp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=oarp]
      interval: 2s
      retries: 30
  one:
    <<: *daemon
    ports: ["127.0.0.1:8081:8080"]
  two:
    <<: *daemon
    ports: ["127.0.0.1:8082:8080"]

volumes:
  database:
