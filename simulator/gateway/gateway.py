"""Carries commands from sessions to the exchange and reports back, keeping both for the journal."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Final

from simulator.engine import reasons
from simulator.engine.book import Book
from simulator.engine.commands import Cancel, Command, NewCross, NewOrder, Replace, Watch
from simulator.engine.events import ChangeRefused, MassCancelled, News, OrderEvent, Report, Trade
from simulator.engine.reasons import RefusalError
from simulator.fix.message import Message, field
from simulator.fix.session import Session
from simulator.fix.timestamps import WallClock
from simulator.gateway.business_reject import OTHER, BusinessReject
from simulator.gateway.client import Client
from simulator.gateway.market_data import MarketData, RequestRefused
from simulator.gateway.roster import Roster
from simulator.gateway.security_list import send_security_list
from simulator.gateway.security_status import SecurityStatus
from simulator.gateway.settings import GatewaySettings
from simulator.market.exchange import Exchange

_DATA_REQUESTS: Final = frozenset("Vexc")

Stored = Callable[[Session, int, int], Iterator[tuple[int, bytes]]]


class EngineFault(Exception):
    """A command met a bug. The exchange has been put back as it was before that command."""


class Gateway:
    def __init__(
        self, exchange: Exchange, settings: GatewaySettings, clock: WallClock, stored: Stored
    ) -> None:
        self.exchange = exchange  # replaced by a repair or a reset: keep no reference to it
        self.settings = settings
        self.stored = stored
        self.roster = Roster(settings, clock)
        self.market_data = MarketData(settings.fix.max_subscriptions)
        self.security_status = SecurityStatus(settings.fix.max_subscriptions)
        self.onlookers: Counter[str] = Counter()  # symbols that are being watched other than over FIX
        self._watched: set[str] = set()
        # The batch in hand, for the journal and then the server's feeds.
        self.commands: list[Command] = []
        self.reports: list[Report] = []
        self.news: list[News] = []
        self.changed_books: list[Book] = []
        # Hooks for the server.
        self.intercept: Callable[[Client, Command], list[Command]] | None = None
        self.screen_logon: Callable[[Client], None] | None = None  # may raise LogonRefused
        self.catch_up: Callable[[], None] | None = None  # brings market time to the present
        self.repair: Callable[[Command, Exception], None] | None = None

    def execute(self, command: Command) -> None:
        """Applies a command and queues its reports. One that raises has changed nothing."""
        try:
            self.exchange.apply(command)
        except RefusalError:
            raise
        except Exception as error:
            if self.repair is None:
                raise
            self.repair(command, error)
            raise EngineFault(
                f"{type(command).__name__} met an internal error and was not applied"
            ) from error
        self.commands.append(command)
        self.deliver(self.exchange.take_reports())

    def deliver(self, reports: list[Report]) -> None:
        self.reports += reports
        clients = self.roster.clients
        for report in reports:
            if isinstance(report, OrderEvent):
                client = clients.get(report.terms.owner)
                step = report.step
                if client is not None and step != "noted":
                    if not report.quiet:
                        client.dialect.report(client, report)
                    if client.copied_to and step != "status":
                        _copy(client, report)
            elif isinstance(report, ChangeRefused) and report.owner in clients:
                client = clients[report.owner]
                client.dialect.report_refusal(client, report)
                _copy(client, report)
            elif isinstance(report, MassCancelled) and report.owner in clients:
                clients[report.owner].dialect.report_mass_cancel(clients[report.owner], report)

    def on_message(self, client: Client, message: Message) -> None:
        try:
            if message.msg_type in _DATA_REQUESTS and client.dialect.serves_market_data:
                self._serve_data(client, message)
            elif message.msg_type != "j":  # answering a reject with a reject would never end
                self._trade(client, message)
        except BusinessReject as reject:
            reject.send(client, message)
        except EngineFault as fault:
            BusinessReject(OTHER, str(fault)).send(client, message)

    def _trade(self, client: Client, message: Message) -> None:
        if client.is_drop_copy:
            raise BusinessReject(OTHER, "A drop copy session takes no orders")
        for command in client.dialect.translate(client, message):
            if client.throttle and client.is_over_rate():
                command = _throttled(command, client.throttle)
            if self.intercept is None:
                self.execute(command)
            else:
                for substitute in self.intercept(client, command):
                    self.execute(substitute)

    def _serve_data(self, client: Client, message: Message) -> None:
        self.publish()  # so that a new subscriber's snapshot holds all that came before it
        if message.msg_type == "e":
            self.security_status.request(self.exchange, client, message)
        elif message.msg_type != "V":
            send_security_list(self.exchange, client, message)
        else:
            try:
                self._serve_book(client, message)
            except RequestRefused as refusal:
                client.send(
                    "Y",
                    field(262, message.fields[262]) + field(281, refusal.reason) + field(58, refusal.text),
                )

    def _serve_book(self, client: Client, message: Message) -> None:
        if message.fields[263] == "2":
            self.market_data.unsubscribe(client, message.fields[262])
            self.update_watches()
            return
        symbols = self.market_data.check(client, message)
        try:
            # Every symbol is checked before any series is listed.
            listings: list[Watch] = []
            for symbol in symbols:
                if client.venue == "EDGXO" and symbol not in self.exchange.markets:
                    listings.append(
                        Watch(symbol, self.exchange.listings.underlying(symbol).symbol in self._watched)
                    )
                else:
                    self.exchange.listings.book(client.venue, symbol)
            for listing in listings:
                self.execute(listing)
            books = [self.exchange.listings.book(client.venue, symbol) for symbol in symbols]
        except RefusalError as refusal:
            raise RequestRefused("0", str(refusal)) from None
        self.publish()
        self.market_data.request(self.exchange, client, message, books)
        if message.fields[263] == "1":
            self.update_watches()

    def update_watches(self) -> None:
        """Tells the background traders which stocks have an audience, as they slow down in the others."""
        markets = self.exchange.markets
        if self.exchange.crowd.enabled:
            symbols = [symbol for _, symbol in self.market_data.views] + list(+self.onlookers)
            wanted = {markets[symbol].spec.symbol for symbol in symbols if symbol in markets}
            for symbol in sorted(wanted ^ self._watched):
                self.execute(Watch(symbol, symbol in wanted))
            self._watched = wanted

    def forget_watches(self) -> None:
        """The exchange is new or resumed: nobody who was watching it still is."""
        self._watched = set()
        if self.exchange.crowd.enabled:
            self.execute(Watch("", False))

    def publish(self) -> None:
        """Sends market data. Book changes are conflated since the last call; trades never are."""
        news, books = self.exchange.take_news()
        self.news += news
        self.changed_books += books
        if self.market_data.views:
            self.market_data.publish(self.exchange, [each for each in news if isinstance(each, Trade)], books)
        if self.security_status.listeners:
            for each in news:
                if not isinstance(each, Trade):
                    self.security_status.publish(self.exchange, each)


def _throttled(command: Command, limit: int) -> Command:
    """Over the rate, new orders are rejected, replaces become cancels, and cancels pass."""
    if isinstance(command, (NewOrder, NewCross)):
        command.refusal, command.detail = reasons.THROTTLED.code, f"{limit:,} messages a second"
    elif isinstance(command, Replace):
        cancel = Cancel(command.terms.owner, command.terms.cl_ord_id, command.original_id, command.order_id)
        cancel.possible_resend = command.possible_resend
        return cancel
    return command


def _copy(source: Client, report: Report) -> None:
    header = field(115, source.theirs)
    for client in source.copied_to:
        wants_all = client.declared is not None and client.declared.drop_copy_reports == "all"
        if isinstance(report, OrderEvent) and (wants_all or report.fill is not None):
            client.dialect.report(client, report, header)
        elif isinstance(report, ChangeRefused) and wants_all:
            client.dialect.report_refusal(client, report, header)
