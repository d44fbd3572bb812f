FROM python:3.11-slim

RUN --mount=target=/source pip install --no-cache-dir /source \
    && useradd --create-home lowpeak
USER lowpeak
WORKDIR /home/lowpeak

# Compiled now, so that a worker starts in seconds. On another kind of processor it compiles again.
RUN python -c "from solver.warming import warm_up; warm_up()"

EXPOSE 8000
CMD ["lowpeak", "serve", "--host", "0.0.0.0"]
