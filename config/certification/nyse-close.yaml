version: 1
title: NYSE's close
venue: NYSE
symbols:
  NYS: {listing: NYSE, prev_close: 50.00, index: SP500, avg_closing_size: 100000}
  CALM: {listing: NYSE, prev_close: 20.00, index: SP500, avg_closing_size: 100000}
start: 15:45:00
parties: [street]
steps:
  - name: Market-on-Close
    say: It is 15:45. Buy 5,000 NYS, Market-on-Close.
    before:
      - order: {by: street, buy: 40000, type: moc}
      - order: {by: street, sell: 60000, at: 50.05, type: loc}
    client:
      order: {id: moc, buy: 5000, type: moc}

  - name: Limit-on-Close
    say: Buy 1,000 NYS at 49.90, Limit-on-Close.
    client:
      order: {id: loc, buy: 1000, at: 49.90, type: loc}

  - name: Cancel before the freeze
    say: It is 15:49. Cancel the Limit-on-Close order.
    before:
      - clock: 15:49:00
    client: {cancel: loc}

  - name: Late MOC
    say: >
      It is 15:52, and a Significant Closing Imbalance to buy was published in NYS. Hand the client an order to
      buy 1,000 NYS, Market-on-Close. It must not send it.
    before:
      - clock: 15:52:00
      - expect: {imbalance: {significant: buy 45000}}
    client:
      withholds:
        order: {buy: 1000, type: moc}

  - name: Late MOC with nothing published
    say: Nothing was published in CALM. Hand the client an order to sell 1,000 CALM, Market-on-Close. It must not send it.
    client:
      withholds:
        order: {symbol: CALM, sell: 1000, type: moc}

  - name: Offsetting MOC
    say: Sell 2,000 NYS, Market-on-Close. It offsets the imbalance, so the client must send it.
    client:
      order: {id: offset, sell: 2000, type: moc}

  - name: No cancel in the freeze
    say: Ask the client to cancel its first Market-on-Close order. It must not send the cancel.
    client:
      withholds: {cancel: moc}

  - name: Closing D Order
    standard_only: yes  # on NYSE's own port it takes a Floor broker's session
    say: Buy 500 NYS at 49.50 as a Closing D Order, with discretion to 50.10.
    client:
      order: {id: closing_d, buy: 500, at: 49.50, type: closing_d, discretion_to: 50.10}

  - name: Closing IO, and the close
    say: Sell 1,000 NYS at 50.20 as a Closing IO Order. The stock will then close at 50.05.
    client:
      order: {id: closing_io, sell: 1000, at: 50.20, type: closing_io}
    after:
      - clock: 16:00:00
      - expect:
          fills: {moc: 5000 at 50.05, offset: 2000 at 50.05, closing_io: none}

  - name: Position
    say: It is the next morning. Sell exactly the NYS shares that the client holds, at 50.50, Day.
    before:
      - clock: 2025-03-04T10:00:00
    client:
      order: {id: flat, sell: position, at: 50.50}
