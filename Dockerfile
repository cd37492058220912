ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/packages scripts/packages.txt scripts/
RUN scripts/packages build deb
COPY . .
RUN cmake -S . -B build && cmake --build build --parallel "$(nproc)" && cd build && cpack

FROM ${BASE}
# A fixed id, so that a volume keeps its owner from one image to the next.
RUN useradd --uid 10001 --user-group --home-dir /var/lib/oarp --shell /usr/sbin/nologin oarp
COPY --from=build /source/build/oarp_*.deb /tmp/
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/oarp_*.deb ca-certificates curl \
    && rm -rf /tmp/oarp_*.deb /var/lib/apt/lists/*

USER 10001:10001
WORKDIR /var/lib/oarp
VOLUME /var/lib/oarp
# On this address the first start prints an API key, which every call then needs.
ENV OARP_LISTEN=0.0.0.0:8080 OARP_DB=/var/lib/oarp/oarp.db
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s CMD curl --fail --silent --insecure --noproxy '*' \
    "http${OARP_TLS_CERT:+s}://127.0.0.1:${OARP_LISTEN##*:}/readyz"
ENTRYPOINT ["oarpd"]
