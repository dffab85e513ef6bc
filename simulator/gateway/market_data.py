"""MarketDataRequest: snapshots and subscriptions to a venue's displayed book and trades."""

from typing import Final

from simulator.engine.book import Book
from simulator.engine.events import Trade
from simulator.engine.reasons import RefusalError
from simulator.fix.message import Message, field
from simulator.fix.timestamps import format_timestamp
from simulator.gateway.client import Client
from simulator.gateway.dialects.values import price_text, read_symbol
from simulator.market.exchange import Exchange

BID: Final = "0"
OFFER: Final = "1"
TRADE: Final = "2"
MAX_REQUEST_ID: Final = 128
_ENTRIES_PER_MESSAGE: Final = 200
_CONDITIONS: Final = {"opening": "277=E\x01"}

Levels = dict[int, int]  # shares by price, best first
Change = tuple[str, str, int, int]  # MDUpdateAction, MDEntryType, price, shares


class RequestRefused(Exception):
    def __init__(self, reason: str, text: str) -> None:
        """`reason` is MDReqRejReason(281), or empty."""
        super().__init__(text)
        self.reason = reason
        self.text = text


class Subscription:
    def __init__(
        self, client: Client, request_id: str, depth: int, incremental: bool, kinds: set[str]
    ) -> None:
        self.client = client
        self.request_id = request_id
        self.depth = depth
        self.incremental = incremental
        self.kinds = kinds
        self.symbols: list[str] = []


class View:
    """A book to one depth, as last published. Its subscribers share the work of finding what changed."""

    def __init__(self, book: Book, depth: int) -> None:
        self.depth = depth
        self.levels: dict[str, Levels] = {BID: {}, OFFER: {}}
        self.subscriptions: list[Subscription] = []
        self.refresh(book)

    def refresh(self, book: Book) -> list[Change]:
        """Deletions come first, so that a client's copy is never crossed or too deep."""
        gone: list[Change] = []
        changed: list[Change] = []
        for kind, side in ((BID, book.bids), (OFFER, book.asks)):
            old, new = self.levels[kind], dict(side.levels(self.depth))
            if old != new:
                self.levels[kind] = new
                gone += [("2", kind, price, 0) for price in old if price not in new]
                for price, shares in new.items():
                    if old.get(price) != shares:
                        changed.append(("1" if price in old else "0", kind, price, shares))
        return gone + changed


class MarketData:
    def __init__(self, max_subscriptions: int) -> None:
        self.max_subscriptions = max_subscriptions
        self.views: dict[tuple[str, str], dict[int, View]] = {}  # by venue and symbol, then depth
        self.by_client: dict[str, dict[str, Subscription]] = {}

    def request(self, exchange: Exchange, client: Client, message: Message, books: list[Book]) -> None:
        fields = message.fields
        request_id, subscribes = fields[262], fields[263] == "1"
        kinds = {entry.fields.get(269, "") for entry in message.groups.get(267, [])}
        subscription = Subscription(client, request_id, int(fields[264]), fields.get(265) == "1", kinds)
        if subscribes:
            self.by_client.setdefault(client.key, {})[request_id] = subscription
        for book in books:
            view = View(book, subscription.depth)
            if subscribes:
                view = self.views.setdefault((client.venue, book.symbol), {}).setdefault(view.depth, view)
                view.subscriptions.append(subscription)
                subscription.symbols.append(book.symbol)
            last = [trade for trade in book.market.recent_trades if trade.venue == client.venue][-1:]
            _send_snapshot(subscription, book.symbol, view, [] if subscribes else last, exchange.context.now)

    def check(self, client: Client, message: Message) -> list[str]:
        """Returns the symbols of a request for a snapshot or a subscription."""
        fields = message.fields
        active = self.by_client.get(client.key, {})
        kinds = {entry.fields.get(269, "") for entry in message.groups.get(267, [])}
        try:
            symbols = list(
                dict.fromkeys([read_symbol(entry.fields) for entry in message.groups.get(146, [])])
            )
        except RefusalError as refusal:
            raise RequestRefused("0", str(refusal)) from None
        total = len(symbols)
        if fields[263] == "1":
            total += sum([len(each.symbols) for each in active.values()])
        for refused, reason, text in (
            (fields[262] in active, "1", "MDReqID is already in use"),
            (len(fields[262]) > MAX_REQUEST_ID, "", f"MDReqID has at most {MAX_REQUEST_ID} characters"),
            (not symbols, "0", "The request names no symbol"),
            (int(fields[264]) < 0, "5", "MarketDepth is 0 for the whole book, or a number of levels"),
            (fields.get(266) == "N", "7", "Only books aggregated by price are published"),
            (not kinds or not kinds <= {BID, OFFER, TRADE}, "8", "MDEntryType must be 0, 1 or 2"),
            (
                total > self.max_subscriptions,
                "2",
                f"At most {self.max_subscriptions:,} subscriptions a session",
            ),
        ):
            if refused:
                raise RequestRefused(reason, text)
        return symbols

    def unsubscribe(self, client: Client, request_id: str) -> None:
        subscription = self.by_client.get(client.key, {}).pop(request_id, None)
        if subscription is None:
            raise RequestRefused("", "No subscription has this MDReqID")
        for symbol in subscription.symbols:
            views = self.views[client.venue, symbol]
            views[subscription.depth].subscriptions.remove(subscription)
            if not views[subscription.depth].subscriptions:
                del views[subscription.depth]
            if not views:
                del self.views[client.venue, symbol]

    def forget(self, client: Client) -> None:
        for request_id in list(self.by_client.get(client.key, {})):
            self.unsubscribe(client, request_id)
        self.by_client.pop(client.key, None)

    def publish(self, exchange: Exchange, trades: list[Trade], books: list[Book]) -> None:
        changed = {(book.venue.name, book.symbol): book for book in books}  # an expired series is only here
        printed: dict[tuple[str, str], list[Trade]] = {key: [] for key in changed}
        for trade in trades:
            printed.setdefault((trade.venue, trade.symbol), []).append(trade)
        for (venue, symbol), prints in printed.items():
            views = self.views.get((venue, symbol))
            book = exchange.venues[venue].books.get(symbol, changed.get((venue, symbol))) if views else None
            if views and book is not None:
                for view in views.values():
                    _publish_view(view, book, prints, exchange.context.now)


def _publish_view(view: View, book: Book, prints: list[Trade], now: int) -> None:
    changes = view.refresh(book)
    rendered: dict[tuple[str, frozenset[str]], list[str]] = {}
    for subscription in view.subscriptions:
        client, kinds = subscription.client, subscription.kinds
        trades = prints if TRADE in kinds else []
        if not subscription.incremental:
            if trades or any(change[1] in kinds for change in changes):
                _send_snapshot(subscription, book.symbol, view, trades, now)
            continue
        key = (client.dialect.version, frozenset(kinds))
        if key not in rendered:
            rendered[key] = _increments(client.dialect.instrument(book.symbol), kinds, trades, changes)
        for body in rendered[key]:
            client.send("X", f"262={subscription.request_id}\x01{body}")


def _increments(instrument: str, kinds: set[str], trades: list[Trade], changes: list[Change]) -> list[str]:
    entries = [
        f"279=0\x01269=2\x01278={trade.trade_id}\x01{instrument}{_trade_fields(trade)}" for trade in trades
    ]
    for action, kind, price, shares in changes:
        if kind in kinds:
            text = price_text(price)
            entries.append(
                f"279={action}\x01269={kind}\x01278={'BA'[int(kind)]}{text}\x01{instrument}270={text}\x01271={shares}\x01"
            )
    pieces = [
        entries[start : start + _ENTRIES_PER_MESSAGE]
        for start in range(0, len(entries), _ENTRIES_PER_MESSAGE)
    ]
    return [f"268={len(piece)}\x01{''.join(piece)}" for piece in pieces]


def _trade_fields(trade: Trade) -> str:
    day, time = format_timestamp(trade.time).split("-")
    condition = _CONDITIONS.get(trade.condition, "") + field(58, trade.condition)
    return f"270={price_text(trade.price)}\x01271={trade.quantity}\x01272={day}\x01273={time}\x01{condition}"


def _send_snapshot(
    subscription: Subscription, symbol: str, view: View, trades: list[Trade], now: int
) -> None:
    entries: list[str] = []
    for kind in (BID, OFFER):
        if kind in subscription.kinds:
            for position, (price, shares) in enumerate(view.levels[kind].items(), 1):
                entries.append(f"269={kind}\x01270={price_text(price)}\x01271={shares}\x01290={position}\x01")
    if TRADE in subscription.kinds:
        entries += [f"269=2\x01{_trade_fields(trade)}" for trade in trades]
    dialect = subscription.client.dialect
    updated = f"779={dialect.timestamp(now)}\x01" if dialect.version == "5.0SP2" else ""
    subscription.client.send(
        "W",
        f"262={subscription.request_id}\x01{dialect.instrument(symbol)}{updated}268={len(entries)}\x01{''.join(entries)}",
    )
