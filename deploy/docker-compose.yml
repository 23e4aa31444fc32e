# A coordinator and its workers. up.sh makes the binary and the keys that this needs.

x-perix: &perix
  build: .
  labels:
    perix.keys-sha256: ${PERIX_KEYS_SHA256:-}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: "3" }

services:
  coordinator:
    <<: *perix
    command: [coordinator, --state, /state, --listen, "0.0.0.0:7374", --http, "0.0.0.0:7375"]
    environment:
      PERIX_KEY: /run/secrets/coordinator.pem
    secrets: [coordinator.pem]
    volumes: ["state:/state"]
    ports:
      - "${PERIX_PUBLISH:-127.0.0.1:7374}:7374"
      - "${PERIX_PUBLISH_HTTP:-127.0.0.1:7375}:7375"
    healthcheck:
      test: [CMD, /perix, health]
      interval: 5s
      timeout: 15s
      start_period: 60s

  worker:
    <<: *perix
    command: [worker, --coordinator, "coordinator:7374"]
    environment:
      PERIX_KEY: /run/secrets/worker.pem
    secrets: [worker.pem]
    # A worker starts a thread for each CPU of its limit. 0 is no limit.
    cpus: ${PERIX_WORKER_CPUS:-1}
    depends_on:
      coordinator: { condition: service_healthy }

secrets:
  coordinator.pem:
    file: ${PERIX_KEYS:-./keys}/containers/coordinator.pem
  worker.pem:
    file: ${PERIX_KEYS:-./keys}/containers/worker.pem

volumes:
  state:
