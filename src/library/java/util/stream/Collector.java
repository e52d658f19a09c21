package java.util.stream;

import java.util.function.Function;
import stryker.NoEntry;

@NoEntry
public final class Collector<T, A, R> {
    final Function<Object[], R> finisher;

    Collector(Function<Object[], R> finisher) { this.finisher = finisher; }
}
