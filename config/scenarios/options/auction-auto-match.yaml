version: 1
title: With auto-match, the initiator has 40% of the whole order
source: Constructed from SR-BatsEDGX-2016-41 (Rule 21.19); not a published example
venue: EDGXO
symbols:
  PNY: {listing: NASDAQ, prev_close: 50.00, options: penny}
symbol: PNY250620C00050000
mirror: 2.05
parties: [broker, alice, bob, carol]
steps:
  - quote: 2.00 x 2.10
  - cross: {by: broker, at: 2.05, agency: {id: agency, buy: 100}, initiator: {id: initiator}, auto_match: all}
  - respond: {id: customer, by: carol, to: agency, sell: 20, at: 2.05, capacity: customer}
  - respond: {id: x, by: alice, to: agency, sell: 100, at: 2.05}
  - respond: {id: y, by: bob, to: agency, sell: 100, at: 2.05}
  - advance: 100 ms
  - expect:
      fills: {customer: 20 at 2.05, initiator: 40 at 2.05, x: 20 at 2.05, y: 20 at 2.05}
      orders: {agency: {status: filled}, x: {status: cancelled}, y: {status: cancelled}}
