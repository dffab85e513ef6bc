version: 1
title: Cboe's port cancels a lost session's orders, and resends the news
source: The simulator's fault injection
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: {gina: {port: native}}
steps:
  - order: {id: bid, by: gina, buy: 100, at: 9.99}
  - expect: {book: {bids: [bid]}}
  - disconnect: gina
  - logon: gina
  - resend: gina
  - expect:
      reports: {gina: gap, bid: cancelled}
      book: {bids: none}
      reasons: {bid: disconnected}
