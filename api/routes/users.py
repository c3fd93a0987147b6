"""Users, their keys, teams and quotas."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, HTTPException, Path
from pydantic import BaseModel, ConfigDict, Field

from api.context import COMMON_PROBLEMS, DECLARED_KEY, NO_SUCH_USER, TheCaller, TheService, require_admin
from api.problems import documented
from workers.store import events, keys, users
from workers.store.accounts import Accounts, Document

_PROBLEMS = (
    COMMON_PROBLEMS | NO_SUCH_USER | documented({400: "Not JSON", 409: "It cannot be done; the detail says why"})
)
router = APIRouter(prefix="/v1/users", tags=["users"], responses=_PROBLEMS, dependencies=[DECLARED_KEY])

Name = Annotated[str, Field(max_length=64, examples=["structures"])]
Allowance = Annotated[int | None, Field(ge=0, lt=2**31, description="Null is the service's default")]


class UserSettings(BaseModel):
    model_config = ConfigDict(extra="forbid")

    is_admin: bool = False
    teams: list[Name] = Field([], max_length=100, description="Members see one another's records and jobs")
    max_jobs: Allowance = None
    max_cases: Allowance = None
    max_storage_mb: Allowance = None


class NewUser(UserSettings):
    name: Name


class UserChanges(UserSettings):
    """What is left out stays as it is."""

    name: Name = ""


class KeyView(BaseModel):
    label: str
    origin: Literal["issued", "SHAKEQ_API_KEYS"]
    created_at: datetime


class UserView(NewUser):
    keys: list[KeyView]
    unfinished_jobs: int
    unsolved_cases: int
    storage_mb: float


class UserList(BaseModel):
    users: list[UserView]


class UserWithKey(UserView):
    key: str = Field(description="It is shown only now")


class UserWithoutKey(UserView):
    cancelled_jobs: list[str] = Field(description="Those that were unfinished, if it was their last key")


async def _accounts(service: TheService, caller: TheCaller) -> Accounts:
    return Accounts(service.database, caller.id, service.settings.quota)


def _subject(service: TheService, caller: TheCaller, name: Annotated[str, Path(examples=[users.ONESELF])]) -> str:
    """The caller's own name, or for an administrator any."""
    with service.database.reading() as connection:
        own = str(events.name_of(connection, caller.id))
    if name not in (users.ONESELF, own):
        require_admin(caller)
    return own if name == users.ONESELF else name


TheAccounts = Annotated[Accounts, Depends(_accounts)]
Subject = Annotated[str, Depends(_subject)]


@router.get("", response_model=UserList)
def list_users(accounts: TheAccounts, caller: TheCaller) -> Document:
    """For an administrator."""
    require_admin(caller)
    return {"users": accounts.users()}


@router.post("", status_code=201, response_model=UserWithKey)
def add_user(accounts: TheAccounts, caller: TheCaller, user: NewUser) -> Document:
    """For an administrator."""
    require_admin(caller)
    return accounts.add_user(**user.model_dump(exclude_unset=True))


@router.get("/{name}", response_model=UserView)
def get_user(accounts: TheAccounts, name: Subject) -> Document:
    """With their quota, and what they use of it. The name `me` is the caller."""
    return accounts.user(name)


@router.patch("/{name}", response_model=UserView)
def change_user(accounts: TheAccounts, caller: TheCaller, name: Subject, changes: UserChanges) -> Document:
    """For an administrator."""
    require_admin(caller)
    return accounts.change_user(name, **changes.model_dump(exclude_unset=True))


@router.post("/{name}/keys", status_code=201, response_model=UserWithKey)
def issue_key(accounts: TheAccounts, caller: TheCaller, name: Subject) -> Document:
    """The user's other keys go on working until they are withdrawn."""
    if caller.key is None:  # or anyone on the machine could lock the others out
        raise HTTPException(403, "The first key is made where the service runs, with `shakeq users add NAME --admin`.")
    return accounts.issue_key(name)


@router.delete("/{name}/keys/{label}", response_model=UserWithoutKey)
def withdraw_key(accounts: TheAccounts, caller: TheCaller, name: Subject, label: str) -> Document:
    """Its read-only links end with it. The user's records and jobs stay."""
    if caller.key and label == keys.label_of(caller.key):
        raise HTTPException(409, "That is the key of this request; get a new one first, and withdraw this with that.")
    return accounts.withdraw_key(name, label)
