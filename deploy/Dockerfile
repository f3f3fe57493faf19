ARG BASE_IMAGE=debian:bookworm-slim
# What to compile in, if not in BASE_IMAGE: one with the packages and a warm ccache saves minutes.
ARG BUILD_IMAGE

FROM ${BUILD_IMAGE:-${BASE_IMAGE}} AS build
COPY scripts /src/scripts
RUN /src/scripts/install-packages build
COPY . /src
RUN /src/scripts/build && cd /src/build && cpack && mv nashnet_*.deb /nashnet.deb

# Python is added only for a plug-in that needs it. The file's name itself causes no rebuild.
FROM ${BASE_IMAGE} AS choice
ARG PLUGIN
RUN mkdir /choice && case "$PLUGIN" in *.py) touch /choice/python ;; esac

FROM build AS python
COPY --from=choice /choice /choice
RUN mkdir /packages && if [ -e /choice/python ]; then /src/deploy/build-python /packages; fi

FROM ${BASE_IMAGE} AS runtime
COPY --from=python /packages /usr/lib/python3/dist-packages
COPY --from=build /nashnet.deb /
RUN apt-get -qq update \
 && DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends /nashnet.deb \
    $([ ! -d /usr/lib/python3/dist-packages/nashnet ] || echo python3-numpy) >/dev/null \
 && apt-get clean && rm -rf /nashnet.deb /var/lib/apt/lists/* \
 && useradd --uid 10001 --user-group --home-dir /runs --no-create-home nashnet \
 && install -d -o nashnet -g nashnet /runs \
 && install -d /var/lib/nashnet
COPY deploy/container /usr/local/bin
RUN chmod 755 /usr/local/bin/*
USER 10001:10001
ENTRYPOINT ["nashnet"]
CMD ["--help"]
