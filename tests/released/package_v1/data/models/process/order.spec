input order { assume request.units > 0; }
outcome order: replied && 0 < reply.units && reply.units <= request.units;
