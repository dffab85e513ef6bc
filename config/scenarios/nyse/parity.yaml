version: 1
title: After the setter, round lots go round the Book, the Floor broker and the DMM
source: Constructed from second-hand accounts of NYSE Rules 7.36 and 7.37; not a published example
venue: NYSE
symbols:
  PAR: {listing: NYSE, prev_close: 20.00}
mirror: 20.00
parties: {alice: {}, bob: {}, carol: {}, floor: {role: floor_broker}, dmm: {role: dmm}}
steps:
  - order: {id: setter, by: alice, buy: 300, at: 20.00}
  - order: {id: book, by: bob, buy: 400, at: 20.00}
  - order: {id: broker, by: floor, buy: 250, at: 20.00}
  - order: {id: maker, by: dmm, buy: 500, at: 20.00}
  - order: {by: carol, sell: 1000, at: 20.00}
  - expect:
      orders:  # by price and time it would be 300, 400, 250 and 50
        setter: {filled: 300}
        book: {filled: 300}
        broker: {filled: 200}
        maker: {filled: 200}
      reasons: {setter: nyse_setter, book: nyse_parity}
  - order: {by: carol, sell: 50, at: 20.00}
  - expect:
      fills: {broker: 50 at 20.00, book: none, maker: none}
