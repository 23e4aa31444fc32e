# up.sh fills build/ with a static perix, and an empty directory that gives the volume its owner.
FROM scratch
COPY build/perix /perix
COPY --chown=65532:65532 build/state /state
USER 65532:65532
ENTRYPOINT ["/perix"]
