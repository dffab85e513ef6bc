version: 1
title: A slid order is displayed at its price once the away quote lifts
source: BATS presentation on display price sliding (August 2010), its own example
venue: BYX
symbols:
  TWN: {listing: NASDAQ, prev_close: 20.00}
mirror: 20.00
parties: [alice, bob]
steps:
  - quote: 20.00 x 20.01
  - order: {id: offer, by: bob, sell: 100, at: 20.02}
  - order: {id: slid, by: alice, buy: 100, at: 20.01, routing: book_only}
  - expect:
      book:
        bids: [{order: slid, ranked: 20.01, displayed: 20.00}]
        asks: [{order: offer, displayed: 20.02}]
  - quote: 20.00 x 20.02
  - expect:
      book:
        bids: [{order: slid, ranked: 20.01, displayed: 20.01}]
      nbbo: 20.01 x 20.02
      reasons: {slid: [cboe_slid, cboe_unslid]}
