FROM python:3.11-slim-bookworm AS build
# With --build-arg 'EXTRAS=[quickfix]' the image has the QuickFIX engine too.
ARG EXTRAS=""
RUN apt-get update && apt-get install --yes --no-install-recommends g++
WORKDIR /src
COPY pyproject.toml setup.py MANIFEST.in constraints.txt README.md LICENSE ./
COPY build_tools build_tools
COPY config config
COPY fix_dictionaries fix_dictionaries
COPY simulator simulator
RUN python -m venv /opt/venuesim \
    && /opt/venuesim/bin/pip install --no-cache-dir --constraint constraints.txt ".${EXTRAS}"

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home venuesim && install --directory --owner venuesim /data
# The names by which other containers reach the control API.
RUN printf '[access]\nhosts = ["venuesim", "shard-a-m", "shard-n-z"]\n' > /etc/venuesim.toml
COPY --from=build /opt/venuesim /opt/venuesim
ENV PATH=/opt/venuesim/bin:$PATH
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8080 9878 9881 9882 9883 9884 9885
HEALTHCHECK --interval=5s --timeout=5s --start-period=60s CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8080); c.request('GET', '/api/health'); raise SystemExit(c.getresponse().status != 200)"]
# On 0.0.0.0 the server starts only with VENUESIM_TOKEN or --open-to-anyone.
ENTRYPOINT ["venuesim", "serve", "--config", "/etc/venuesim.toml", "--host", "0.0.0.0", "--data-dir", "/data"]
