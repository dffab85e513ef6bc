version: 1
title: Cboe equities
venue: EDGX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00}
start: 09:29:00
parties: [street]
steps:
  - name: Regular Hours Only
    say: It is 09:29. Buy 100 XYZ at 10.05, Regular Hours Only. It will fill at the midpoint in the opening.
    client:
      order: {id: opening, buy: 100, at: 10.05, tif: rho}
    after:
      - order: {by: street, sell: 100, at: 9.95, tif: rho}
      - clock: 09:30:01
      - quote: 10.00 x 10.02
      - expect: {fills: {opening: 100 at 10.01}}

  - name: Routed order
    say: Buy 100 XYZ at 10.02, Day, routable. It will fill on an away market.
    client:
      order: {id: routed, buy: 100, at: 10.02, routing: route}
    after:
      - expect: {fills: {routed: [{quantity: 100, price: 10.02, liquidity: routed}]}}

  - name: Display-price sliding
    say: Buy 100 XYZ at 10.02, book only, with display-price sliding. It will fill at a half cent.
    before:
      - quote: 10.00 x 10.02
    client:
      order: {id: slid, buy: 100, at: 10.02, routing: book_only, repricing: slide}
    after:
      - expect: {book: {bids: [{order: slid, ranked: 10.02, displayed: 10.01}]}}
      - order: {id: lock, by: street, sell: 100, at: 10.02, routing: post_only}
      - order: {by: street, sell: 100, at: 10.01}
      - expect: {fills: {slid: 100 at 10.015}}

  - name: Post Only
    say: Buy 100 XYZ at 10.02, Post Only. It would remove liquidity, so the venue will cancel it.
    before:
      - quote: 10.00 x 10.04
    client:
      order: {id: post, buy: 100, at: 10.02, routing: post_only}
    after:
      - expect: {reports: {post: [accepted, cancelled]}}
      - cancel: lock

  - name: Midpoint peg
    say: Buy 100 XYZ pegged to the midpoint, with a limit of 10.05.
    client:
      order: {id: peg, buy: 100, at: 10.05, peg: midpoint}
    after:
      - order: {by: street, sell: 100, at: 10.00}
      - expect: {fills: {peg: 100 at 10.02}}

  - name: Minimum quantity
    say: Buy 1,000 XYZ at 10.02, non-displayed and book only, with a minimum of 500.
    before:
      - order: {by: street, sell: 300, at: 10.02}
      - order: {by: street, sell: 400, at: 10.02}
    client:
      order: {id: block, buy: 1000, at: 10.02, minimum: 500, hidden: yes, routing: book_only}
    after:
      - expect: {fills: {block: [300 at 10.02, 400 at 10.02]}}

  - name: Cancel the rest
    say: Cancel what is left of the minimum quantity order.
    client: {cancel: block}

  - name: Reserve order
    say: Buy 1,000 XYZ at 10.01, Day, showing 200. 300 will fill.
    client:
      order: {id: reserve, buy: 1000, at: 10.01, display: 200}
    after:
      - order: {by: street, sell: 300, at: 10.01}
      - expect: {orders: {reserve: {filled: 300}}}

  - name: Reduce
    say: Reduce the reserve order so that 400 shares are left open. It will keep its place.
    client:
      replace: {order: reserve, leaves: 400}
    after:
      - expect: {reasons: {reserve: kept_priority}}

  - name: Position
    say: Sell exactly the shares that the client holds, at 10.10, Day.
    client:
      order: {id: flat, sell: position, at: 10.10}

  - name: Short sale
    say: Sell short 100 XYZ at 10.20, Day.
    client:
      order: {id: short, short: 100, at: 10.20}
