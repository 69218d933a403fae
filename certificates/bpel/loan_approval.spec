// Any application and any ruling, at any time or never. The bureau may be busy as often as it likes.
partner bureau.rate {
  reply ensures 300 <= reply.score && reply.score <= 850;
  fault busy;
}
partner * { reply; }

loop AskBureau: 0 <= $attempts && $attempts <= 3 && rate.count == $attempts;
loop AskBureau: if rate.replied then $rating.score == rate.reply.score && $rating.score >= 300 else $rating.score == 0;

invariant bureau_asked_at_most_thrice: rate.count <= 3;
invariant referred_only_if_rated: review.count == 0 || rate.replied && rate.reply.score >= 500;

// A loan is approved exactly if it is safe, or an officer has granted it to this customer.
outcome apply: replied && (reply.approved <==>
  rate.replied && rate.reply.score >= 700 && request.amount <= 2 * request.income
  || rule.count == 1 && rule.request.ruling.granted && rule.request.customer == request.customer);
