version: 1
title: In an auction, users who were quoting at the NBBO come before other responses
source: Recalled from another exchange's auction filing; unconfirmed, and not a published Cboe example
venue: EDGXO
symbols:
  PNY: {listing: NASDAQ, prev_close: 50.00, options: penny}
symbol: PNY250620C00050000
mirror: 1.00
parties: [broker, alice, bob, carol]
steps:
  - quote: 0.97 x 1.03
  - order: {by: alice, sell: 30, at: 1.03}
  - order: {by: bob, sell: 30, at: 1.03}
  - cross: {by: broker, at: 1.02, agency: {id: agency, buy: 100}, initiator: {id: initiator}}
  - respond: {id: a, by: alice, to: agency, sell: 30, at: 1.02}
  - respond: {id: b, by: bob, to: agency, sell: 30, at: 1.02}
  - respond: {id: c, by: carol, to: agency, sell: 20, at: 1.02}
  - advance: 99 ms
  - expect: {fills: none}
  - advance: 1 ms
  - expect:
      fills: {initiator: 40 at 1.02, a: 30 at 1.02, b: 30 at 1.02}
      reports: {c: cancelled}
      orders: {agency: {status: filled, average_price: 1.02}}
      reasons: {a: edgxo_tier_priority_order, initiator: edgxo_tier_initiator}
