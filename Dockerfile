# The full image has the compiler that ObsPy needs on ARM, where it has no wheel.
FROM python:3.11 AS build

COPY . /source
RUN python -m venv /opt/shakeq \
    && /opt/shakeq/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[seismology]"

FROM python:3.11-slim

COPY --from=build /opt/shakeq /opt/shakeq
ENV PATH=/opt/shakeq/bin:$PATH
RUN useradd --create-home --uid 10001 shakeq

USER shakeq
WORKDIR /home/shakeq
# Compiled for the builder's processor; on another kind, a worker compiles again as it starts.
RUN python -c "from workers.queue.solving import warm_up; warm_up(everything=True)"

EXPOSE 8000
ENTRYPOINT ["shakeq"]
CMD ["serve", "--host", "0.0.0.0"]
