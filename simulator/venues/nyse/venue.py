"""NYSE: the hooks through which the shared core reaches its rules, and what the control API asks of it."""

from typing import cast

from msgspec import convert

from simulator.engine import reasons
from simulator.engine.allocation import Allocation
from simulator.engine.book import Book, Queue
from simulator.engine.consolidated import Consolidated
from simulator.engine.events import Imbalance, Liquidity, Trade
from simulator.engine.fees import Fees
from simulator.engine.handling import Handling
from simulator.engine.ledger import Ledger
from simulator.engine.order import Order, oldest_first
from simulator.engine.reasons import RefusalError
from simulator.engine.terms import Instructions, Terms
from simulator.engine.venue import Venue
from simulator.venues.nyse import entry, self_trade
from simulator.venues.nyse import reasons as nyse
from simulator.venues.nyse.book import (
    AVERAGED_DAYS,
    FOR_CLOSE,
    FOR_OPEN,
    FOR_TRADING,
    SETTER,
    NyseBook,
    book_of,
)
from simulator.venues.nyse.feed import PUBLISH, Feed
from simulator.venues.nyse.handling import (
    BOOK_PARTICIPANT,
    HIDDEN,
    SUPPORTED,
    NyseHandling,
    handling_of,
    interpret,
)
from simulator.venues.nyse.imbalance import closing_figures
from simulator.venues.nyse.matcher import NyseMatcher
from simulator.venues.nyse.parity import Parity
from simulator.venues.nyse.saved import ListingState, NyseState
from simulator.venues.nyse.sessions import MANUAL_OPEN, Sessions
from simulator.venues.nyse.settings import NyseSettings
from simulator.venues.nyse.working import Worker


class Nyse(Venue):
    def __init__(self, name: str, ledger: Ledger, fees: Fees, settings: NyseSettings) -> None:
        super().__init__(name, ledger, fees)
        self.settings = settings
        self.has_liquidity = False  # background traders are on
        self.supported = SUPPORTED
        self.replaceable = frozenset({"market", "max_floor", "min_quantity", "auction_price", "echo"})
        self.max_quantity = entry.MAX_AUCTION_SHARES
        self.reserve_tier = HIDDEN
        self.matcher = NyseMatcher(self)
        self.parity = Parity(ledger)
        self.times = entry.Timetable(self.context, settings)
        self.feed = Feed(name, self.times)
        self.worker = Worker(self, settings.trading_collars)
        self.sessions = Sessions(self, self.worker, self.feed)

    def add_book(self, market: Consolidated) -> Book:
        book = self.books[market.symbol] = NyseBook(self, market, self.feed)
        market.books.append(book)
        return book

    # For the control API

    def imbalance(self, symbol: str) -> Imbalance:
        """The closing figures as they stand, at any time of day."""
        return closing_figures(self._listing(symbol), self.times)

    def significant(self, symbol: str) -> int:
        """Today's Significant Closing Imbalance: positive to buy, negative to sell, 0 for none."""
        return self._listing(symbol).significant

    def published(self, symbol: str) -> list[Imbalance]:
        """Today's closing publications, oldest first. A snapshot keeps only the latest."""
        return list(self._listing(symbol).publications)

    def average_closing_size(self, symbol: str) -> int | None:
        """Rounded down; None with under 20 closes."""
        return self._listing(symbol).average_closing_size()

    def load_closing_sizes(self, symbol: str, sizes: tuple[int, ...]) -> None:
        """Replaces the history, oldest first. A day without a closing trade of a round lot does not count."""
        book = self._listing(symbol)
        if any(not 0 <= size < 10**12 for size in sizes):
            raise RefusalError(reasons.BAD_QUANTITY, "a closing size is a whole number of at most 12 digits")
        book.closing_sizes = [size for size in sizes if size >= book.market.round_lot][-AVERAGED_DAYS:]

    def _listing(self, symbol: str) -> NyseBook:
        book = self.books.get(symbol)
        if not isinstance(book, NyseBook):
            raise RefusalError(reasons.UNKNOWN_SYMBOL, symbol)
        if not book.listed:
            raise RefusalError(nyse.NOT_LISTED, f"{symbol} is listed on {book.market.listing}")
        return book

    def _books(self) -> list[NyseBook]:
        return [cast(NyseBook, book) for book in self.books.values()]

    # Entry

    def interpret(self, how: Instructions) -> Handling:
        return interpret(how)

    def check_terms(self, book: Book, terms: Terms, handling: Handling) -> None:
        super().check_terms(book, terms, handling)
        entry.check_terms(cast(NyseBook, book), terms, cast(NyseHandling, handling))

    def admit(self, book: Book, terms: Terms, handling: Handling) -> None:
        entry.admit(self.times, cast(NyseBook, book), terms, cast(NyseHandling, handling))

    def arrive(self, order: Order) -> None:
        handling, book = handling_of(order), order.side.book
        if handling.on_close:
            book.park(order, FOR_CLOSE)
        elif handling.on_open:
            book.park(order, FOR_OPEN)
        elif book.trading:
            self.worker.arrive(order, handling)
        else:
            book.park(order, FOR_TRADING)
            self.ledger.note(order, nyse.QUEUED)

    def check_change(self, order: Order, terms: Terms | None) -> None:
        entry.check_change(self.times, handling_of(order))

    def keeps_priority(self, old: Terms, new: Terms) -> bool:
        """Only a smaller size or another kind of sell does, and not a switch into the short sale test."""
        before, after = old.how, new.how
        tested = (
            new.side == "short" and old.side != "short" and self.books[old.symbol].market.short_sale_days > 0
        )
        return (
            super().keeps_priority(old, new)
            and not tested
            and before.max_floor == after.max_floor
            and before.min_quantity == after.min_quantity
            and before.auction_price == after.auction_price
        )

    def check_forced_change(self, order: Order) -> None:
        book_of(order).resized(order)

    def amended(self, order: Order) -> None:
        book_of(order).resized(order)
        if order.wires is not None and order.side.book.trading:  # it may have left the short sale test
            self.worker.rework([order])

    # Matching

    def allocation(self, queue: Queue) -> Allocation:
        if queue.turns is not None and queue.turns == [BOOK_PARTICIPANT]:
            queue.turns = None
        return self.by_time if queue.turns is None else self.parity

    def prevent_self_trade(self, incoming: Order, resting: Order, allocated: int) -> None:
        queue = resting.queue
        if queue is None or queue.turns is None:
            self_trade.prevent(self.ledger, incoming, resting, min(incoming.leaves, resting.leaves))
        else:
            self.parity.interrupt(queue, resting, incoming.handling.self_trade == "decrement")
            self_trade.prevent(self.ledger, incoming, resting, allocated)

    def stamp_reserve(self, order: Order) -> None:
        order.priority = order.entered

    def fee_code(self, order: Order, liquidity: Liquidity, contra: Order | None, price: int) -> str:
        if liquidity not in ("added", "removed"):
            return "X" if liquidity == "routed" else "C" if liquidity == "closing" else "O"
        handling = handling_of(order)
        code = "A" if liquidity == "added" else "R"
        if handling.skips_auctions:
            return code + ("ML" if handling.at_midpoint else "ND")
        return "ASP" if code == "A" and order.stage & SETTER else code

    # The market

    def react(self, book: Book, trades: list[Trade]) -> None:
        listing = cast(NyseBook, book)
        if listing.watched and book.attentive:  # the national best bid prices the short sales in an auction
            self.feed.mark(listing)
        if book.trading:
            book.market.requote()
            self.worker.rework(book.tripped())

    def bands_moved(self, book: Book) -> None:
        if book.trading:
            through = book.bids.orders(book.bids.band + 1) + book.asks.orders(book.asks.band + 1)
            self.worker.rework(oldest_first(through))

    def short_sales_restricted(self, book: Book) -> None:
        book.attentive = book.market.short_sale_days > 0
        book.touch()
        if book.trading:
            shorts = [order for order in book.asks.orders() if order.terms.side == "short" and order.wires]
            self.worker.rework(oldest_first(shorts))

    def halt(self, book: Book) -> None:
        self.sessions.halt(cast(NyseBook, book))

    def resume(self, book: Book) -> None:
        self.sessions.open(cast(NyseBook, book), self._dmm_is_active(), False)

    def _dmm_is_active(self) -> bool:
        return self.settings.dmm == "active" or (self.settings.dmm == "auto" and self.has_liquidity)

    # The clock

    def read_schedule(self) -> None:
        self.times.read()

    def start_day(self, books: list[Book]) -> None:
        for book in books:
            self.sessions.start_day(cast(NyseBook, book))

    def schedule_day(self) -> None:
        self.sessions.schedule_day()

    def on_timer(self, name: str, symbol: str, number: int) -> None:
        if name == PUBLISH:
            self.feed.publish_changes()
        elif name != MANUAL_OPEN:
            self.sessions.on_deadline(name, self._books(), self._dmm_is_active())
        elif number == self.context.day.open:
            self.sessions.open(cast(NyseBook, self.books[symbol]), self._dmm_is_active(), True)

    # Snapshots

    def save(self) -> object:
        listings = {
            book.symbol: ListingState(
                book.market.spec.avg_closing_size,
                book.closing_sizes,
                book.last_sale,
                book.significant,
                book.clearing_bound,
                book.watched,
                book.latest,
            )
            for book in self._books()
            if book.listed
        }
        unpublished = [book.symbol for book in self.feed.unpublished]
        return NyseState(listings, unpublished, self.sessions.closing_d_stamp)

    def restore(self, saved: object) -> None:
        if saved is None:
            return
        state = convert(saved, NyseState)
        self.sessions.closing_d_stamp = state.closing_d_stamp
        self.feed.unpublished = [
            cast(NyseBook, self.books[name]) for name in state.unpublished if name in self.books
        ]
        for book in self._books():
            listing = state.listings.get(book.symbol)
            if listing is not None and book.listed:
                _restore_listing(book, listing)


def _restore_listing(book: NyseBook, listing: ListingState) -> None:
    if listing.listed_average == book.market.spec.avg_closing_size:
        book.closing_sizes = listing.closing_sizes
    book.last_sale, book.significant = listing.last_sale, listing.significant
    book.clearing_bound, book.watched, book.latest = listing.clearing_bound, listing.watched, listing.latest
    if listing.latest is not None and listing.latest.auction == "close":
        book.publications.append(listing.latest)
