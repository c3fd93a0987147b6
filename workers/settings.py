"""Settings, from SHAKEQ_* variables."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from workers.quota import Quota

FILE_QUEUE = "filequeue:"  # before a path: the embedded broker, where no server can be embedded
CommaSeparated = Annotated[tuple[str, ...], NoDecode]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SHAKEQ_", env_ignore_empty=True, frozen=True)

    database_url: str | None = Field(None, repr=False)
    broker_url: str | None = Field(None, repr=False)
    api_keys: CommaSeparated = Field((), repr=False)
    lease_s: float = Field(10.0, ge=1, le=3600)
    case_time_limit_s: float = Field(3600.0, gt=0, le=1e6)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"
    pool: Literal["auto", "prefork", "threads"] = "auto"
    request_processes: int = Field(4, ge=1, le=256)
    request_memory_mb: int = Field(1000, ge=20)
    request_time_limit_s: float = Field(900.0, gt=0, le=1e6)
    planning_wait_s: float = Field(11.0, gt=0, le=3600)
    max_jobs: int | None = Field(None, ge=0)
    max_cases: int | None = Field(None, ge=0)
    max_storage_mb: int | None = Field(None, ge=0)
    keep_jobs_days: float | None = Field(None, gt=0, le=1e5)
    keep_records_days: float | None = Field(None, gt=0, le=1e5)

    @property
    def quota(self) -> Quota:
        """Of a user who has none of their own."""
        return Quota(self.max_jobs, self.max_cases, self.max_storage_mb)

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        return tuple(filter(None, map(str.strip, value.split(",")))) if isinstance(value, str) else value

    @field_validator("log_level", "log_format", "pool", mode="before")
    @classmethod
    def _any_case(cls, value: str) -> str:
        return value.lower()

    @field_validator("broker_url")
    @classmethod
    def _redis(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://", "redis+socket://", FILE_QUEUE)):
            raise ValueError("must start with redis://, rediss:// or redis+socket://")
        return url
