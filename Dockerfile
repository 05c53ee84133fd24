FROM python:3.13-slim

ENV PYTHONUNBUFFERED=1 \
    PIP_NO_CACHE_DIR=1 \
    SNAPREAD_DATA_DIR=/data

COPY requirements/run.txt /source/requirements/run.txt
RUN pip install -r /source/requirements/run.txt

COPY . /source
RUN pip install --no-deps /source \
    && useradd --create-home --uid 10001 snapread \
    && install -d -o snapread -m 700 /data

USER snapread
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]

CMD ["snapread", "serve", "--host", "0.0.0.0"]
