"""The broker, which carries batch ids and nothing else. It may lose or repeat any of them."""

import json
import logging
from collections.abc import Iterable, Sequence
from urllib.parse import parse_qsl, urlencode, urlsplit

import redis
from celery import Celery
from kombu.exceptions import OperationalError

from workers.queue.file_queue import FileQueue, Transport
from workers.settings import FILE_QUEUE

TASK = "shakeq.solve_batch"
_PATIENCE_S = 3

log = logging.getLogger(__name__)


def verified(url: str) -> str:
    """A rediss:// address, made to check the server's certificate and name: kombu checks neither unless told to."""
    address = urlsplit(url)
    if address.scheme != "rediss":
        return url
    options = dict(parse_qsl(address.query))
    demand = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if demand == "none":
        log.warning("the broker's certificate is not checked, since its address says ssl_cert_reqs=none")
    options["ssl_cert_reqs"] = "none" if demand == "none" else "required"
    options.setdefault("ssl_check_hostname", str(demand != "none").lower())
    return address._replace(query=urlencode(options)).geturl()


class _RedisQueues:
    def __init__(self, url: str) -> None:
        self._redis = redis.Redis.from_url(
            url.replace("redis+socket://", "unix://", 1).replace("virtual_host=", "db="),
            socket_timeout=_PATIENCE_S,
            socket_connect_timeout=_PATIENCE_S,
        )

    def waiting(self, queue: str) -> Sequence[bytes | str]:
        return self._redis.lrange(queue, 0, -1)

    def close(self) -> None:
        self._redis.close()


class Broker:
    def __init__(self, url: str, installation: str) -> None:
        self._installation = installation
        file = url.removeprefix(FILE_QUEUE) if url.startswith(FILE_QUEUE) else None
        url = "localhost" if file else verified(url)
        self._queues: FileQueue | _RedisQueues = FileQueue(file) if file else _RedisQueues(url)
        self.celery = Celery("shakeq", broker=url, set_as_current=False, fixups=[])
        self.celery.conf.update(
            # Celery would let its own variables, set for some other program, outrank `broker`.
            broker_read_url=url,
            broker_write_url=url,
            broker_transport=f"{Transport.__module__}:Transport" if file else None,
            accept_content=["json"],
            task_serializer="json",
            task_ignore_result=True,
            task_acks_late=True,
            task_reject_on_worker_lost=False,  # its lease is still held, so a redelivery would only be refused
            task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            worker_cancel_long_running_tasks_on_connection_loss=False,
            worker_lost_wait=0.1,  # a dead process's slot stays taken until then
            worker_proc_alive_timeout=60,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_channel_error_retry=True,
            broker_transport_options={
                "socket_timeout": _PATIENCE_S,
                "socket_connect_timeout": _PATIENCE_S,
                # Leases redeliver, so kombu need not. With its own bookkeeping in Redis, an acknowledgement that
                # fails during an outage keeps its prefetch slot, and a worker that loses them all never reads again.
                "ack_emulation": False,
                "file": file,
            },
        )

    def queue(self, solver_version: str) -> str:
        """One for each version, so that a worker never receives what it may not solve."""
        return f"shakeq.{self._installation}.{solver_version}"

    def send(self, solver_version: str, batches: Iterable[str]) -> None:
        """A failure is only logged: the reconciler sends again whatever did not arrive."""
        try:
            for batch in batches:
                self.celery.send_task(
                    TASK, (batch,), task_id=batch, queue=self.queue(solver_version), ignore_result=True
                )
        except (OperationalError, redis.RedisError, OSError) as error:
            log.warning("the broker did not take a batch", extra={"reason": str(error)})

    def holding(self, solver_version: str) -> set[str] | None:
        """The ids that wait in the queue, or None if the broker does not answer."""
        try:
            messages = self._queues.waiting(self.queue(solver_version))
        except (redis.RedisError, OSError):
            return None
        return {json.loads(message)["headers"]["id"] for message in messages}

    def trouble(self) -> str | None:
        """In words that name no host."""
        try:
            self._queues.waiting(self.queue("none"))
        except (redis.RedisError, OSError) as error:
            if "certificate verify failed" in str(error):
                return (
                    "the broker's certificate is not trusted, or is for another name; "
                    "give its authority as ?ssl_ca_certs=FILE in SHAKEQ_BROKER_URL"
                )
            return "the broker does not answer"
        return None

    def close(self) -> None:
        self._queues.close()
        self.celery.close()
