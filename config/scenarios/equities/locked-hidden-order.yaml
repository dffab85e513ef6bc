version: 1
title: A hidden order locked by a displayed one trades only half a tick inside it
source: Constructed from an unconfirmed reading of BYX Rule 11.13(a)(4); not a published example
venue: EDGX
symbols:
  QTR: {listing: NASDAQ, prev_close: 25.00}
mirror: 25.00
parties: [alice, bob, carol]
steps:
  - quote: 24.99 x 25.02
  - order: {id: hidden, by: alice, buy: 100, at: 25.01, hidden: yes}
  - order: {id: shown, by: bob, sell: 100, at: 25.01, routing: post_only}
  - order: {id: joins, by: carol, sell: 100, at: 25.01}
  - expect:
      fills: none
      book: {bids: [hidden], asks: [shown, joins]}
  - order: {id: lower, by: carol, sell: 100, at: 25.00}
  - expect:
      fills: {lower: 100 at 25.005, hidden: 100 at 25.005}
  - order: {id: buyer, by: alice, buy: 100, at: 25.01}
  - expect:
      fills: {buyer: 100 at 25.01, shown: 100 at 25.01, joins: none}
