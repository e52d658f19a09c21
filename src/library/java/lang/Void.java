package java.lang;

import stryker.NoEntry;

@NoEntry
public final class Void {
    private Void() {}
}
