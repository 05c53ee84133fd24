# Put POSTGRES_PASSWORD and any settings in a file named .env beside this one.
# See docs/deployment.md.
services:
  app:
    build: .
    restart: unless-stopped
    ports:
      - "8000:8000"
    environment:
      SNAPREAD_DATA_DIR: ${SNAPREAD_DATA_DIR:-/data}
      SNAPREAD_DATABASE_URL: ${SNAPREAD_DATABASE_URL:-postgresql://snapread@database/snapread}
      # An empty setting keeps its default.
      SNAPREAD_PUBLIC_URL: ${SNAPREAD_PUBLIC_URL:-}
      SNAPREAD_TRUSTED_PROXIES: ${SNAPREAD_TRUSTED_PROXIES:-}
      SNAPREAD_ACCESS_LOG: ${SNAPREAD_ACCESS_LOG:-}
      SNAPREAD_BACKUP_DIR: ${SNAPREAD_BACKUP_DIR:-}
      SNAPREAD_BACKUPS_KEPT: ${SNAPREAD_BACKUPS_KEPT:-}
      SNAPREAD_CACHE_MB: ${SNAPREAD_CACHE_MB:-}
      SNAPREAD_LOCALES_DIR: ${SNAPREAD_LOCALES_DIR:-}
      SNAPREAD_SMTP_URL: ${SNAPREAD_SMTP_URL:-}
      SNAPREAD_MAIL_FROM: ${SNAPREAD_MAIL_FROM:-}
      SNAPREAD_SMTP_CA_FILE: ${SNAPREAD_SMTP_CA_FILE:-}
      SNAPREAD_SMTP_HELO: ${SNAPREAD_SMTP_HELO:-}
      SNAPREAD_SMTP_CONNECTIONS: ${SNAPREAD_SMTP_CONNECTIONS:-}
      SNAPREAD_SMTP_PER_MINUTE: ${SNAPREAD_SMTP_PER_MINUTE:-}
      SNAPREAD_SMTP_PER_DAY: ${SNAPREAD_SMTP_PER_DAY:-}
      SNAPREAD_OWN_URL: ${SNAPREAD_OWN_URL:-}
      SNAPREAD_LAN_URLS: ${SNAPREAD_LAN_URLS:-}
      SNAPREAD_LOCAL_AUTHORITY: ${SNAPREAD_LOCAL_AUTHORITY:-}
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - data:/data
      # For SNAPREAD_SMTP_CA_FILE=/mail-ca/NAME.pem
      - ./mail-ca:/mail-ca:ro
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: snapread
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "snapread"]
      interval: 5s
      retries: 12

volumes:
  data:
  database:
