version: 1
title: With no trade in the second after its first quote, it opens at the midpoint then prevailing
source: Constructed from SR-BatsEDGA-2016-10 (Rule 11.7); not a published example
venue: EDGA
symbols:
  AMX: {listing: AMEX, prev_close: 10.00}
start: 09:29:00
mirror: 10.00
parties: [alice, bob]
steps:
  - order: {id: bid, by: alice, buy: 100, at: 10.10, tif: rho}
  - order: {id: offer, by: bob, sell: 100, at: 9.90, tif: rho}
  - clock: 09:30:05
  - quote: {market: AMEX, bid: 10.00, ask: 10.04}
  - advance: 999 ms
  - quote: {market: AMEX, bid: 10.02, ask: 10.06}
  - expect: {fills: none}
  - advance: 1 ms
  - expect:
      fills: {bid: 100 at 10.04, offer: 100 at 10.04}
