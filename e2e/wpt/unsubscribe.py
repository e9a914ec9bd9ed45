"""A pytest plugin that turns `session.unsubscribe {events, contexts}`, which the spec has dropped, into subscription ids.

A request that matches no subscription goes out unchanged, so that the remote end still answers for bad input.
"""

from dataclasses import dataclass
from typing import Any, Awaitable, Mapping

from webdriver.bidi.client import BidiSession

Params = Mapping[str, Any]
Pair = tuple[str, str]

send = BidiSession.send_command


@dataclass
class Subscription:
    session: str
    pairs: set[Pair]


live: dict[str, Subscription] = {}


def pairs_of(params: Params) -> set[Pair]:
    """Each (event, context) that the parameters name; none unless both are lists of strings."""
    events, contexts = params.get("events"), params.get("contexts")
    for names in (events, contexts):
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            return set()
    return {(event, context) for event in events for context in contexts}


async def subscribe(session: BidiSession, params: Params) -> Awaitable[Params]:
    def remember(reply: Any) -> None:
        if not reply.cancelled() and not reply.exception() and "subscription" in reply.result():
            live[reply.result()["subscription"]] = Subscription(session.session_id, pairs_of(params))

    reply = await send(session, "session.subscribe", params)
    reply.add_done_callback(remember)
    return reply


async def unsubscribe(session: BidiSession, params: Params) -> Awaitable[Params]:
    unwanted = pairs_of(params)
    ids = [id for id, known in live.items() if known.session == session.session_id and known.pairs & unwanted]
    covered = {pair for id in ids for pair in live[id].pairs}
    if not ids or not unwanted <= covered:
        return await send(session, "session.unsubscribe", params)
    for id in ids:
        del live[id]
    # An id ends a whole subscription, so the part to keep is subscribed again first, and no event falls in a gap.
    for event, context in sorted(covered - unwanted):
        await (await subscribe(session, {"events": [event], "contexts": [context]}))
    return await send(session, "session.unsubscribe", {"subscriptions": ids})


async def send_mended(session: BidiSession, method: str, params: Params) -> Awaitable[Params]:
    if method == "session.subscribe" and isinstance(params, dict):
        return await subscribe(session, params)
    if method == "session.unsubscribe" and isinstance(params, dict):
        return await unsubscribe(session, params)
    return await send(session, method, params)


BidiSession.send_command = send_mended
