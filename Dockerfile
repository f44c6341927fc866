FROM python:3.11-slim AS build
RUN python -m venv /opt/offerboard
WORKDIR /src
COPY requirements.txt ./
RUN /opt/offerboard/bin/pip install --no-cache-dir --require-hashes -r requirements.txt
COPY . .
RUN /opt/offerboard/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --no-create-home offerboard \
    && install -d -o offerboard -g offerboard -m 700 /data
COPY --from=build /opt/offerboard /opt/offerboard
ENV PATH=/opt/offerboard/bin:$PATH OFFERBOARD_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=2m \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz', timeout=10)"]
ENTRYPOINT ["offerboard"]
CMD ["serve", "--host", "0.0.0.0"]
