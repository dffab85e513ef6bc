"""Checks what must hold after every command. Prices are signed, so each check is written for a buy."""

from collections import Counter, namedtuple

from simulator.engine import commands
from simulator.engine.events import OrderEvent, Trade
from simulator.engine.prices import UNBOUNDED
from simulator.venues.cboe_equities import pegs, placement
from tests.market.random_flow import CBOE, SYMBOL

Quote = namedtuple("Quote", "market order_id sign price")


def sign_of(terms):
    return 1 if terms.side == "buy" else -1


def best(quotes, sign, leaving_out=None):
    prices = [each.price for each in quotes if each.sign == sign and each.market != leaving_out]
    return max(prices, default=-UNBOUNDED)


class View:
    """The market between two commands, worked out from its orders and away quotes alone."""

    def __init__(self, exchange):
        market = exchange.markets[SYMBOL]
        self.bands = (market.lower_band, market.upper_band)
        self.restricted = market.short_sale_days > 0
        self.trading = {book.venue.name for book in market.books if book.trading}
        self.booked = [
            order
            for book in market.books
            if book.trading
            for order in book.bids.orders() + book.asks.orders()
        ]
        self.resting = {order.id for order in self.booked}
        self.quotes = {
            Quote(order.terms.how.venue, order.id, order.side.sign, order.display)
            for order in self.booked
            if order.display
        }
        for sign, band in ((1, market.upper_band), (-1, -market.lower_band)):
            for name, quote in market.away_quotes(sign).items():
                self.quotes.add(Quote(name, 0, sign, min(quote.price, band or UNBOUNDED)))
        self.bid, self.ask = best(self.quotes, 1), best(self.quotes, -1)
        self.crossed = self.bid + self.ask > 0


class Auditor:
    def __init__(self, floor):
        self.floor = floor
        self.view = View(floor.exchange)
        self.latest = {}
        self.seen = Counter()  # of reasons, to show that the flow reaches the rules

    def apply(self, command):
        floor, before = self.floor, self.view
        floor.news.clear()
        reports = floor.apply(command)
        after = self.view = View(floor.exchange)
        events = [each for each in reports if isinstance(each, OrderEvent)]
        self.seen.update(each.reason for each in events)
        self.check_shares(events)
        self.check_fills(command, events, before, after)
        self.check_displays(command, events, before, after)
        self.check_books(after)
        for order in after.booked:
            if order.terms.how.venue in CBOE:
                check_price_is_fresh(order, after)
        return reports, list(floor.news)

    def check_shares(self, events):
        bought_less_sold, filled = Counter(), Counter()
        for event in events:
            last, fill, how = self.latest.get(event.order_id), event.fill, event.terms.how
            self.latest[event.order_id] = event
            if last is None:
                assert event.step in ("accepted", "rejected")
                continue
            assert last.status == "open", "a finished order is heard of again"
            quantity = fill.quantity if fill else 0
            assert event.filled == last.filled + quantity
            assert (event.leaves > 0) == (event.status == "open")
            if event.step == "replaced":
                assert event.leaves - last.leaves == event.terms.quantity - last.terms.quantity
            elif event.step not in ("cancelled", "expired", "reduced"):
                assert event.leaves == last.leaves - quantity, "a share is lost"
            if fill and fill.market in self.floor.exchange.venues:
                bought_less_sold[fill.market, fill.price] += sign_of(event.terms) * quantity
            if how.time_in_force == "fok" and event.status != "open":
                assert event.filled in (0, event.terms.quantity), "a FOK is partly filled"
            minimum = min(self.minimum(how), last.leaves)
            if fill and minimum:
                assert fill.liquidity in ("added", "removed")
                first = filled.setdefault(event.order_id, [minimum, 0])
                first[1] += quantity
                if how.min_each or fill.liquidity == "added":
                    assert quantity >= minimum, "a fill is under the minimum"
        assert not any(bought_less_sold.values()), "buyers and sellers disagree"
        assert all(total >= minimum for minimum, total in filled.values()), (
            "fills add up to under the minimum"
        )
        open_orders = self.floor.exchange.directory.open
        assert {id_: each.leaves for id_, each in self.latest.items() if each.status == "open"} == {
            id_: order.leaves for id_, order in open_orders.items()
        }
        assert all((order.queue is None) == bool(order.parked) for order in open_orders.values())

    def minimum(self, how):
        return self.floor.exchange.venues[how.venue].handling(how).minimum

    def check_fills(self, command, events, before, after):
        fills = [each for each in events if each.fill]
        standing = before.quotes & after.quotes
        if isinstance(command, commands.AwayQuote):
            standing |= {each for each in after.quotes if each.market == command.market}
        swept = {each.fill.trade_id for each in fills if each.terms.how.iso}
        # The clock can set and lift bands, pauses and quotes within one command.
        is_instant = not isinstance(command, commands.AdvanceClock)
        for event in fills:
            sign, fill = sign_of(event.terms), event.fill
            assert not event.terms.price or sign * fill.price <= sign * event.terms.price + (
                event.terms.how.discretion
            ), "a trade is beyond the limit"
            if is_instant:
                assert not self.floor.exchange.markets[SYMBOL].halted, "a trade in a halt"
                in_force = after.bands == before.bands or isinstance(command, commands.SetBands)
                listing_auction = fill.market == "NYSE" and fill.liquidity == "opening"
                if after.bands[1] and in_force and not listing_auction:
                    assert after.bands[0] <= fill.price <= after.bands[1], "a trade is outside the bands"
            if fill.liquidity == "opening" or not is_instant:
                continue
            if not (
                before.crossed or after.crossed or fill.trade_id in swept or self.was_crossed(command, before)
            ):
                assert sign * fill.price <= -best(standing, -sign), "a trade-through"
            if before.restricted and after.restricted and event.terms.side == "short":
                was_displayed = fill.liquidity == "added" and not event.terms.how.hidden
                assert was_displayed or fill.price > best(standing, 1), "a short sale hits the bid"
        printed = sum(each.quantity for each in self.floor.news if isinstance(each, Trade))
        on_venues = sum(each.fill.quantity for each in fills if each.fill.market in (*CBOE, "NYSE"))
        away = sum(each.fill.quantity for each in fills) - on_venues
        assert printed == on_venues // 2 + away + (
            command.size if isinstance(command, commands.AwayTrade) else 0
        )

    def was_crossed(self, command, before):
        """An away quote may cross the market for the moment before the venues react."""
        if not isinstance(command, commands.AwayQuote):
            return False
        return command.bid + best(before.quotes, -1) > 0 or best(before.quotes, 1) > command.ask

    def check_displays(self, command, events, before, after):
        for venue in after.trading:
            own = [each for each in after.quotes if each.market == venue]
            assert best(own, 1) + best(own, -1) < 0, f"{venue} displays a locked or crossed book"
        sweeping = {each.terms.how.venue for each in events if each.terms.how.iso}
        if isinstance(command, commands.SetBands | commands.AdvanceClock) or before.bands != after.bands:
            contras = {each for each in after.quotes if each.order_id or each in before.quotes}
        else:
            contras = after.quotes
        for quote in after.quotes - before.quotes:
            if quote.order_id and quote.market not in sweeping:
                others = [each for each in contras if each in before.quotes or each.market not in sweeping]
                assert quote.price < -best(others, -quote.sign), f"{quote} locks or crosses a quote"

    def check_books(self, view):
        market = self.floor.exchange.markets[SYMBOL]
        assert (market.bid, market.ask) == (view.bid, view.ask)
        for book in market.books:
            for side in (book.bids, book.asks):
                depth = Counter()
                for order in side.orders():
                    assert 0 <= order.shown <= order.leaves
                    assert bool(order.shown) == bool(order.display)
                    depth[order.display] += order.shown
                assert side.depth == +depth
            if book.trading and book.venue.name in CBOE:
                check_nothing_can_trade(book)


def check_nothing_can_trade(book):
    """Only Post Only, a minimum, or a displayed order that locks others out may leave a book crossed."""
    takers = [
        [each for each in side.orders() if not each.handling.post_only and not each.handling.minimum]
        for side in (book.bids, book.asks)
    ]
    if takers[0] and takers[1]:
        bid, ask = takers[0][0].ranked, takers[1][0].ranked
        locked_out = book.bids.best + ask >= 0 or book.asks.best + bid >= 0
        assert bid + ask < 0 or locked_out, "two resting orders could trade"


def check_price_is_fresh(order, view):
    side, handling = order.side, order.handling
    away = -best(view.quotes, -side.sign, leaving_out=order.terms.how.venue)
    assert order.ranked <= min(side.band, order.limit)
    assert order.ranked <= away or order.ranked == order.display, "an undisplayed rank crosses an away quote"
    if placement.is_restricted_short(order):
        if order.display and order.display >= side.far:
            return  # it was displayed above the bid, so it may stay
        assert order.ranked < side.far or order.ranked == order.display
    if handling.pegged:
        assert pegs.has_reference(side, handling)
        assert not pegs.is_idle(side, handling)
    fresh = placement.place(order, handling, away, -side.opposite.best, -side.opposite.best_ranked())
    if handling.minimum and -side.opposite.best_ranked() < order.ranked:
        return  # a smaller order came to rest through it, which does not move it
    assert (order.ranked, order.display) == (fresh.ranked, fresh.display), (
        f"{order.terms.cl_ord_id} rests at a stale price"
    )
