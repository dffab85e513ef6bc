version: 1
title: An NYSE listing opens once NYSE's opening auction has traded and NYSE has quoted
source: Constructed from SR-BatsEDGA-2016-10 (Rule 11.7); not a published example
venue: EDGA
symbols:
  PAR: {listing: NYSE, prev_close: 20.00}
start: 09:29:00
mirror: 20.00
parties: {alice: {}, bob: {}, nick: {venue: NYSE}, nora: {venue: NYSE}}
steps:
  - order: {id: bid, by: alice, buy: 100, at: 20.10, tif: rho}
  - order: {id: offer, by: bob, sell: 100, at: 19.90, tif: rho}
  - order: {by: nick, buy: 100, at: 19.98}
  - order: {by: nora, sell: 100, at: 20.04}
  - order: {id: auction, by: nick, buy: 500, type: moo}
  - order: {by: nora, sell: 500, type: moo}
  - clock: 09:29:59
  - expect: {fills: none}
  - clock: 09:30:00.5
  - expect:
      fills: {auction: 500 at 20.00, bid: 100 at 20.01, offer: 100 at 20.01}
