# One receiver on SQLite: docker compose up -d
# Its settings come from .env, which docs/deployment.md shows how to make.
services:
  receiver:
    build: .
    image: oneaccess-receiver
    restart: unless-stopped
    env_file:
      - path: .env
        required: false
    environment:
      HOST: 0.0.0.0
      PORT: '3000'
    ports:
      - '3000:3000'
    volumes:
      - data:/data
    read_only: true
    cap_drop:
      - ALL

volumes:
  data:
