version: 1
title: A fill lost on the wire is recovered by a resend
source: The simulator's fault injection
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: [alice, bob]
steps:
  - order: {id: bid, by: alice, buy: 100, at: 10.00}
  - expect: {reports: {bid: accepted}}
  - fault: {kind: skip_sequence, party: alice}
  - order: {by: bob, sell: 100, at: 10.00}
  - expect:
      reports: {alice: gap, bid: none}
  - resend: alice
  - expect:
      reports:
        bid: [{is: filled, quantity: 100, price: 10.00, tags: {43: Y}}]
