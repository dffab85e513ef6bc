version: 1
title: With no opening price by 09:45, queued orders enter as new arrivals
source: Constructed from an unconfirmed reading of EDGA Rule 11.7; not a published example
venue: EDGA
symbols:
  AMX: {listing: AMEX, prev_close: 10.00}
start: 09:29:00
mirror: 10.00
parties: [alice, bob]
steps:
  - order: {id: bid, by: alice, buy: 100, at: 10.10, tif: rho}
  - order: {id: offer, by: bob, sell: 100, at: 9.90, tif: rho}
  - clock: 09:44:59
  - expect: {fills: none}
  - clock: 09:45:00
  - expect:
      fills: {bid: 100 at 10.10, offer: 100 at 10.10}
      reasons: {bid: cboe_contingent_open}
