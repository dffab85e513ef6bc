# The simulator and a broker:     docker compose up
# Two shards and their broker:    docker compose --profile shards up shard-a-m shard-n-z
# Nothing here asks for a password, so every port is published on loopback only.

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-broker: &broker
  <<: *confined
  image: eclipse-mosquitto:2
  user: "1883:1883"
  volumes: ["./config/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro"]
  healthcheck:
    test: [CMD, mosquitto_pub, -h, 127.0.0.1, -p, "1883", -t, healthcheck, -n, -q, "1"]
    interval: 5s
    timeout: 5s

# Its health check, user and the start of its command are in the Dockerfile.
x-simulator: &simulator
  <<: *confined
  build: .
  tmpfs: [/tmp]
  stop_grace_period: 30s # for the last snapshot

x-shard: &shard
  <<: *simulator
  profiles: [shards]
  depends_on:
    shards-mosquitto: {condition: service_healthy}

services:
  mosquitto:
    <<: *broker
    ports: ["127.0.0.1:1883:1883"]

  venuesim:
    <<: *simulator
    command: [--open-to-anyone, --mqtt, "mqtt://mosquitto:1883"]
    depends_on:
      mosquitto: {condition: service_healthy}
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:9878:9878", "127.0.0.1:9881-9885:9881-9885"]
    volumes: ["venuesim:/data"]

  # A broker of their own, as the simulator above publishes the same topics.
  shards-mosquitto:
    <<: *broker
    profiles: [shards]
    ports: ["127.0.0.1:11883:1883"]

  shard-a-m:
    <<: *shard
    command: [--open-to-anyone, --mqtt, "mqtt://shards-mosquitto:1883", --shard, A-M]
    ports: ["127.0.0.1:18080:8080", "127.0.0.1:19878:9878", "127.0.0.1:19881-19885:9881-9885"]
    volumes: ["shard-a-m:/data"]

  shard-n-z:
    <<: *shard
    command: [--open-to-anyone, --mqtt, "mqtt://shards-mosquitto:1883", --shard, N-Z]
    ports: ["127.0.0.1:28080:8080", "127.0.0.1:29878:9878", "127.0.0.1:29881-29885:9881-9885"]
    volumes: ["shard-n-z:/data"]

volumes:
  venuesim:
  shard-a-m:
  shard-n-z:
