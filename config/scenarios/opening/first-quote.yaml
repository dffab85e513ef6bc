version: 1
title: A Nasdaq listing opens at the midpoint on Nasdaq's first two-sided quote, oldest order first
source: Constructed from SR-BatsEDGA-2016-10 (Rule 11.7); not a published example
venue: EDGA
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
start: 09:29:00
mirror: 10.00
parties: [alice, bob]
steps:
  - order: {id: withdrawn, by: alice, buy: 100, at: 10.10, tif: rho}
  - order: {id: older, by: alice, buy: 100, at: 10.05, tif: rho}
  - order: {id: better, by: alice, buy: 100, at: 10.10, tif: rho}
  - order: {id: offer, by: bob, sell: 150, at: 9.90, tif: rho}
  - order: {id: post, by: bob, sell: 100, at: 10.20, tif: rho, routing: post_only}
  - cancel: withdrawn
  - clock: 09:30:01
  - quote: {market: NASDAQ, bid: 10.00}
  - expect:
      fills: none
      reports: {post: rejected}
  - quote: {market: NASDAQ, bid: 10.00, ask: 10.04}
  - expect:
      fills:
        withdrawn: none
        older: 100 at 10.02
        better: [50 at 10.02, {quantity: 50, price: 10.04, market: NASDAQ}]  # the rest is routed
      orders: {offer: {status: filled, average_price: 10.02}}
      reasons: {older: [cboe_queued, cboe_opening_match]}
