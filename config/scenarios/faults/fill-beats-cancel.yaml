version: 1
title: A fill beats a cancel, is corrected, and is busted
source: The simulator's fault injection
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: [alice]
steps:
  - order: {id: bid, by: alice, buy: 100, at: 9.99}
  - fault: {kind: fill_before_cancel, party: alice}
  - cancel: bid
  - expect:
      reports: {bid: [accepted, filled 100 at 9.99, cancel_rejected]}
  - correct: {order: bid, at: 9.98}
  - expect:
      reports: {bid: corrected 100 at 9.98}
      orders: {bid: {filled: 100, average_price: 9.98}}
  - bust: bid
  - expect:
      reports: {bid: busted}
      orders: {bid: {filled: 0}}
