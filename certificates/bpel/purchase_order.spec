// Any order, any prices and any interleaving. Only the warehouse can fail.
partner warehouse.reserve {
  reply;
  fault outOfStock ensures fault.available < request.quantity;
}
partner * { reply; }

invariant charged_at_most_once: charge.count <= 1;
invariant charged_only_if_reserved: charge.count == 0 || reserve.replied;
invariant carrier_only_if_bulky: book.count == 0 || reserve.replied && reserve.reply.crates > 2;

// The customer pays what is confirmed: the goods, and the freight of a bulky order.
outcome placeOrder:
  replied
    && reply.total == charge.request.cents
    && reply.total == price.reply.cents + (if reserve.reply.crates > 2 then book.reply.cents else 0)
  || faulted(rejected) && fault.available < request.quantity && charge.count == 0;
