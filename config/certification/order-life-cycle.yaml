version: 1
title: Order life cycle
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00}
parties: [street]
steps:
  - name: Limit order
    say: Buy 500 XYZ at 9.98, Day. 200 of it will fill.
    client:
      order: {id: first, buy: 500, at: 9.98}
    after:
      - order: {by: street, sell: 200, at: 9.98}
      - expect: {reports: {first: [accepted, filled 200 at 9.98]}}

  - name: Replace after a partial fill
    say: Replace it at 9.99, so that 400 shares are left open. OrderQty includes what has filled.
    client:
      replace: {order: first, at: 9.99, leaves: 400}
    after:
      - expect: {reports: {first: [{is: replaced, leaves: 400}]}}

  - name: Refused replace
    say: Replace it at 9.97. The venue will refuse, so the order stands as it was.
    before:
      - fault: {kind: reject_cancel}
    client:
      replace: {order: first, at: 9.97}
    after:
      - expect: {reports: {first: cancel_rejected}}

  - name: Cancel
    say: Cancel it. OrigClOrdID is the latest ClOrdID that the venue accepted.
    client: {cancel: first}
    after:
      - expect: {reports: {first: cancelled}}

  - name: Rejected order
    say: Buy 100 XYZ at 9.90, Day. The venue will reject it.
    before:
      - fault: {kind: reject_order}
    client:
      order: {id: refused, buy: 100, at: 9.90}
    after:
      - expect: {reports: {refused: rejected}}

  - name: Immediate or cancel
    say: Buy 300 XYZ at 10.02, IOC. Part will fill, and the rest will be cancelled.
    before:
      - order: {by: street, sell: 100, at: 10.02}
    client:
      order: {id: ioc, buy: 300, at: 10.02, tif: ioc}
    after:
      - expect: {reports: {ioc: [accepted, filled 100 at 10.02, cancelled]}}

  - name: Market order, then a bust
    say: Buy 300 XYZ at the market. It will fill at two prices, and the venue will bust the second trade.
    before:
      - order: {by: street, sell: 100, at: 10.02}
      - order: {by: street, sell: 200, at: 10.03}
    client:
      order: {id: market, buy: 300, at: market}
    after:
      - bust: market
      - expect: {reports: {market: [accepted, filled 100 at 10.02, filled 200 at 10.03, busted]}}

  - name: Unsolicited cancel
    say: Buy 100 XYZ at 9.95, Day. The venue will cancel it unasked.
    client:
      order: {id: pulled, buy: 100, at: 9.95}
    after:
      - venue_cancels: pulled
      - expect: {reports: {pulled: [accepted, cancelled]}}

  - name: Order to race
    say: Buy 150 XYZ at 9.96, Day.
    client:
      order: {id: raced, buy: 150, at: 9.96}

  - name: A fill beats the cancel
    say: Cancel it. It will fill first, and the cancel will be too late.
    before:
      - fault: {kind: fill_before_cancel}
    client: {cancel: raced}
    after:
      - expect: {reports: {raced: [filled 150 at 9.96, cancel_rejected]}}

  - name: Position
    say: Sell exactly the shares that the client holds, at 10.00, Day. The busted trade does not count.
    before:
      - order: {by: street, buy: 1000, at: 10.00}
    client:
      order: {id: flat, sell: position, at: 10.00}
    after:
      - expect: {orders: {flat: {status: filled}}}
