version: 1
title: An NYSE MKT listing opens once its market has quoted and then traded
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
  - trade: {market: NASDAQ, at: 10.01}  # not the listing market
  - advance: 500 ms
  - expect: {fills: none}
  - trade: {market: AMEX, at: 10.00}
  - expect:
      fills: {bid: 100 at 10.02, offer: 100 at 10.02}
