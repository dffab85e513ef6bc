"""Turns an exchange into its snapshot records and back."""

from collections.abc import Iterable
from datetime import date

from msgspec import to_builtins

from simulator.engine.book import Book
from simulator.engine.consolidated import AwaySide, Consolidated
from simulator.engine.directory import Directory, new_id_table
from simulator.engine.events import OrderEvent
from simulator.engine.order import Order, oldest_first
from simulator.engine.series import parse_series
from simulator.engine.terms import Terms
from simulator.market import calendar
from simulator.market.exchange import Exchange
from simulator.market.setup import Setup
from simulator.market.sharing import Sharing, either
from simulator.market.snapshot import BookState, Counters, ExchangeState, MarketState, OrderState


def save(exchange: Exchange) -> ExchangeState:
    """Shares lists with the live exchange: encode it before the next command."""
    context, directory = exchange.context, exchange.directory
    return ExchangeState(
        now=context.now,
        day=context.day.date.isoformat(),
        counters=counters(exchange),
        random=list(context.random.getstate()[1]),
        timers=sorted(context.timers),
        markets=[_save_market(market) for market in exchange.markets.values()],
        orders=[_save_order(order) for order in directory.open.values()],
        finished=list(directory.finished.values()),
        order_ids={
            owner: account.order_ids for owner, account in directory.accounts.items() if account.order_ids
        },
        former_ids=directory.former_ids,
        blocked_firms={name: sorted(venue.blocked_firms) for name, venue in exchange.venues.items()},
        bands=exchange.protections.states,
        venues={name: to_builtins(venue.save()) for name, venue in exchange.venues.items()},
        traders=to_builtins(exchange.crowd.save()),
    )


def counters(exchange: Exchange) -> Counters:
    context = exchange.context
    return context.last_order_id, context.last_event_id, context.last_trade_id, context.last_stamp


def _save_market(market: Consolidated) -> MarketState:
    return MarketState(
        symbol=market.symbol,
        listed_close=market.spec.prev_close,
        prev_close=market.prev_close,
        official_close=market.official_close,
        last_sale=market.last_sale,
        regular_last_sale=market.regular_last_sale,
        volume=market.volume,
        halted=market.halted,
        short_sale_days=market.short_sale_days,
        bands=(market.lower_band, market.upper_band),
        listing_quoted=market.listing_quoted,
        listing_traded=market.listing_traded,
        away_bids={name: (quote.price, quote.size) for name, quote in market.away_bids.items()},
        away_asks={name: (quote.price, quote.size) for name, quote in market.away_asks.items()},
        books={book.venue.name: _save_book(book) for book in market.books},
    )


def _save_book(book: Book) -> BookState:
    turns = [
        (side.sign, key, queue.turns)
        for side in (book.bids, book.asks)
        for key, queue in sorted(side.queues.items(), key=lambda item: item[0])
        if queue.turns is not None
    ]
    return BookState(book.trading, book.attentive, book.stage, turns)


def _save_order(order: Order) -> OrderState:
    return OrderState(
        order.id,
        None if order.history and order.history[-1].terms is order.terms else order.terms,
        order.leaves,
        order.filled,
        order.notional,
        order.limit,
        order.ranked,
        order.display,
        order.shown,
        order.priority,
        order.entered,
        order.revision,
        order.stage,
        order.parked,
        -1 if order.queue is None else order.queue.tier,
        order.wires,
        order.history,
    )


def restore(state: ExchangeState, setup: Setup) -> Exchange:
    """The setup may differ from the saved one, as long as every open order is still possible under it."""
    return restore_streaming(state, state.orders, state.finished, setup)


def restore_streaming(
    state: ExchangeState, orders: Iterable[OrderState], finished: Iterable[list[OrderEvent]], setup: Setup
) -> Exchange:
    """Takes the orders one at a time. Decoded all at once, they would double the process's size for good."""
    exchange = Exchange(setup, state.now)
    context, directory = exchange.context, exchange.directory
    context.day = calendar.trading_day_from(date.fromisoformat(state.day))
    for venue in exchange.venues.values():
        venue.read_schedule()
        venue.blocked_firms = set(state.blocked_firms.get(venue.name, []))
    for saved_market in state.markets:
        _restore_market(exchange, saved_market)
    sharing = Sharing()
    _restore_orders(exchange, orders, sharing)
    for saved_market in state.markets:
        _restore_turns(exchange, saved_market)
    for owner, order_ids in state.order_ids.items():
        _restore_ids(directory, owner, order_ids)
    directory.former_ids = state.former_ids
    for history in finished:
        directory.remember(history[-1].order_id, sharing.history(history))
    exchange.protections.states = {
        name: each for name, each in state.bands.items() if name in exchange.markets
    }
    # Last, since listing a series may have set timers and taken stamps that the saved state already holds.
    context.last_order_id, context.last_event_id, context.last_trade_id, context.last_stamp = state.counters
    context.random.setstate((3, tuple(state.random), None))
    context.timers = list(state.timers)
    for name, venue in exchange.venues.items():
        venue.restore(state.venues.get(name))
    exchange.crowd.restore(state.traders)
    for market in exchange.markets.values():
        market.stale, market.unsettled = True, False
        market.requote()
    context.unsettled.clear()
    exchange.take_news()
    return exchange


def _restore_ids(directory: Directory, owner: str, saved: dict[str, int]) -> None:
    order_ids = directory.account(owner).order_ids = new_id_table()
    for name, order_id in saved.items():
        order = directory.open.get(order_id)
        if order is not None and order.terms.cl_ord_id == name:
            order_ids[order.terms.cl_ord_id] = order.id  # equal, but the order's own objects
        else:
            order_ids[name] = order_id


def _restore_market(exchange: Exchange, saved: MarketState) -> None:
    market = exchange.markets.get(saved.symbol)
    if market is None:
        series = parse_series(saved.symbol)
        stock = None if series is None else exchange.markets.get(series.root)
        if stock is None or not stock.spec.options:
            return
        market = exchange.listings.list_series(saved.symbol, stock)
    if market.is_option or market.spec.prev_close == saved.listed_close:
        market.prev_close = saved.prev_close
    market.official_close = saved.official_close
    market.last_sale = saved.last_sale
    market.regular_last_sale = saved.regular_last_sale
    market.volume = saved.volume
    market.halted = saved.halted
    market.short_sale_days = saved.short_sale_days
    market.set_bands(*saved.bands)
    market.listing_quoted = saved.listing_quoted
    market.listing_traded = saved.listing_traded
    market.away_bids = {name: AwaySide(*quote) for name, quote in saved.away_bids.items()}
    market.away_asks = {name: AwaySide(*quote) for name, quote in saved.away_asks.items()}
    for book in market.books:
        state = saved.books[book.venue.name]
        book.trading, book.attentive, book.stage = state.trading, state.attentive, state.stage


def _restore_orders(exchange: Exchange, states: Iterable[OrderState], sharing: Sharing) -> None:
    booked: list[Order] = []
    tiers: dict[int, int] = {}
    common = sharing.common
    for state in states:
        history = sharing.history(state.history)
        terms = history[-1].terms if state.terms is None else sharing.terms(state.terms)
        order = rebuild_order(exchange, history[-1].order_id if history else state.id, terms)
        order.history = history
        order.leaves, order.filled, order.notional = common(state.leaves), state.filled, state.notional
        order.priority = either(state.priority, history[-1].priority if history else 0)
        order.limit, order.entered = common(state.limit), either(state.entered, order.priority)
        order.revision, order.stage = state.revision, state.stage
        if state.parked:
            order.side.book.park(order, state.parked)
        order.ranked, order.display, order.shown = (
            common(state.ranked),
            common(state.display),
            common(state.shown),
        )
        if state.tier >= 0:
            booked.append(order)
            tiers[order.id] = state.tier
        for number, key in state.wires or []:
            order.side.wires.attach(order, number, key)
    for order in oldest_first(booked):
        order.side.add(order, tiers[order.id])


def rebuild_order(exchange: Exchange, order_id: int, terms: Terms) -> Order:
    """Lists an order that was acknowledged before the restart."""
    book = exchange.listings.book(terms.how.venue, terms.symbol)
    order = Order(
        order_id, terms, book.venue.handling(terms.how), book.bids if terms.side == "buy" else book.asks
    )
    exchange.directory.add(order)
    return order


def _restore_turns(exchange: Exchange, saved: MarketState) -> None:
    market = exchange.markets.get(saved.symbol)
    for book in [] if market is None else market.books:
        for sign, key, turns in saved.books[book.venue.name].turns:
            queue = (book.bids if sign > 0 else book.asks).queues.get(key)
            if queue is not None:
                queue.turns = turns
