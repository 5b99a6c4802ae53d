"""The routes under /api/v1."""

import asyncio
import json
import tempfile
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import IO, Annotated, Any, TypeVar

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse
from starlette.concurrency import run_in_threadpool

from trials import jobs
from trials.io.config_file import read_config
from trials.registry import ANALYSES
from trials.service import schemas
from trials.service.bundle import write_bundle
from trials.service.catalogue import SAMPLE_FILES, catalogue
from trials.service.store import Missing, Store
from trials.service.submission import Submission, receive
from trials.version import VERSION
from trials.workers import Pool

T = TypeVar("T")
_RETRY_AFTER = 2  # s
_WORK = (500, 503, 504, 507)
_UPLOAD = schemas.problems(400, 413, 422, *_WORK)
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_REPORT_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'"
)


class Desk:
    """Takes work for the pool, as long as there is room in its queue."""

    def __init__(self, store: Store, pool: Pool, room: int) -> None:
        self.store, self.pending, self._pool, self._room = store, 0, pool, room

    async def work(self, function: Callable[..., T], *arguments: Any) -> T:
        self._check_room()
        self.pending += 1
        try:
            return await asyncio.wrap_future(self._pool.submit(function, *arguments))
        finally:
            self.pending -= 1

    @asynccontextmanager
    async def received(
        self, analysis: str, request: Request
    ) -> AsyncIterator[tuple[Submission, Path]]:
        self._check_room()  # before the upload as well, to spare it
        with self.store.draft() as draft:
            async with request.form(max_files=200) as form:
                submission = await run_in_threadpool(receive, analysis, form.multi_items(), draft)
            yield submission, draft

    async def derived(self, id: str, name: str) -> bytes:
        """Made on the first call, so that programs which want numbers do not wait for figures."""
        result = self.store.folder(id) / "result.nc"
        if not result.with_name(name).exists():
            try:
                content = await self.work(jobs.presentation, result, name)
            finally:
                self.store.folder(id)  # it may have been deleted meanwhile
            await run_in_threadpool(self.store.keep, id, name, content)
        return await run_in_threadpool(self.store.read, id, name)

    def _check_room(self) -> None:
        if self.pending >= self._room:
            raise HTTPException(
                503, "The server is busy. Try again shortly.", {"Retry-After": str(_RETRY_AFTER)}
            )


def analysis_routes(desk: Desk) -> APIRouter:
    router = APIRouter(tags=["analyses"])

    def endpoint(analysis: str) -> Callable[[Request], Awaitable[Response]]:
        async def analyse(request: Request) -> Response:
            async with desk.received(analysis, request) as (submission, draft):
                files = await desk.work(jobs.result_files, submission.job(draft))
                id = await run_in_threadpool(desk.store.commit, draft, submission, files)
            return _with_id(files["result.json"], id)

        return analyse

    for name, entry in ANALYSES.items():
        router.post(
            "/" + name.replace(" ", "/"),
            summary=entry.purpose,
            operation_id=name.replace(" ", "_").replace("-", "_"),
            response_model=schemas.result_of(name),
            responses=_UPLOAD,
            openapi_extra=schemas.form_of(name),
        )(endpoint(name))

    @router.post("/inspect", responses=_UPLOAD, openapi_extra=schemas.form_of("inspect"))
    async def inspect(request: Request) -> dict[str, Any]:
        """How a table is understood, and what its config says. Nothing is stored."""
        async with desk.received("inspect", request) as (submission, draft):
            (record,) = submission.job(draft).records
            found = await desk.work(jobs.inspection, record)
            config = await run_in_threadpool(read_config, record.config) if record.config else {}
        return found | {"config": config}

    return router


def result_routes(desk: Desk) -> APIRouter:
    router, store = APIRouter(tags=["results"], responses=schemas.problems(422)), desk.store
    missing = schemas.problems(404)

    def download(path: str, kind: str, *statuses: int) -> Callable[[Callable[..., Any]], Any]:
        responses = {200: {"content": {kind: {}}}, **schemas.problems(404, *statuses)}
        return router.get(f"/results/{{id}}/{path}", response_class=Response, responses=responses)

    @router.get("/results", response_model=schemas.Listing)
    def list_results(
        limit: Annotated[int, Query(ge=1, le=1000)] = 50,
        offset: Annotated[int, Query(ge=0, lt=2**31)] = 0,
        analysis: str = "",
        search: Annotated[str, Query(description="Part of the title or the file's name.")] = "",
    ) -> dict[str, Any]:
        """Newest first."""
        results, total = store.page(limit, offset, analysis, search)
        return {"results": results, "total": total, "limit": limit, "offset": offset}

    @router.get("/results/{id}", response_model=schemas.Result, responses=missing)
    def get_result(id: str) -> Response:
        return _with_id(store.read(id, "result.json"), id)

    @router.delete("/results/{id}", status_code=204, responses=missing)
    def delete_result(id: str) -> None:
        store.delete(id)

    @download("report.html", "text/html", *_WORK)
    async def get_report(id: str) -> Response:
        headers = {"Content-Security-Policy": _REPORT_POLICY}
        return Response(await desk.derived(id, "report.html"), 200, headers, "text/html")

    @download("result.xlsx", _XLSX, *_WORK)
    async def get_workbook(id: str) -> Response:
        return Response(await desk.derived(id, "result.xlsx"), 200, _saved_as(id, "xlsx"), _XLSX)

    @download("result.nc", "application/x-netcdf")
    def get_netcdf(id: str) -> Response:
        return Response(
            store.read(id, "result.nc"), 200, _saved_as(id, "nc"), "application/x-netcdf"
        )

    @download("bundle.zip", "application/zip")
    def get_bundle(id: str) -> Response:
        """The inputs, the config and the result, with the command that repeats it."""
        archive = tempfile.TemporaryFile()  # noqa: SIM115 - closed when it has been sent
        try:
            write_bundle(store.folder(id), archive)
        finally:
            store.folder(id)  # it may have been deleted meanwhile
        return StreamingResponse(_pieces(archive), 200, _saved_as(id, "zip"), "application/zip")

    return router


def other_routes(desk: Desk) -> APIRouter:
    router, offered = APIRouter(), catalogue()

    @router.get("/health")
    async def health() -> schemas.Health:
        """Needs no token."""
        return schemas.Health(status="ok", version=VERSION, pending=desk.pending)

    # These two serve the page and may change with it.
    @router.get("/catalogue", include_in_schema=False)
    def get_catalogue() -> Response:
        return JSONResponse(offered)

    @router.get("/samples/{name:path}", include_in_schema=False)
    def get_sample(name: str) -> Response:
        if name not in SAMPLE_FILES:
            raise Missing
        return Response(SAMPLE_FILES[name].read_bytes(), media_type="text/plain")

    return router


def _with_id(result: bytes, id: str) -> Response:
    return JSONResponse({"id": id} | json.loads(result))


def _saved_as(id: str, suffix: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="result-{id[:8]}.{suffix}"'}


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(2**20):
            yield piece
