package java.lang;

import stryker.NoEntry;

public final class Class<T> {
    /** Null for a class that is part of the input, since no name can be made up for it. */
    private final Names names;

    Class(String name, String simpleName) {
        names = new Names(name, simpleName);
    }

    public String getName() {
        return names == null ? String.unknown() : names.binary;
    }

    public String getSimpleName() {
        return names == null ? String.unknown() : names.simple;
    }

    @NoEntry
    private static final class Names {
        final String binary;
        final String simple;

        Names(String binary, String simple) {
            this.binary = binary;
            this.simple = simple;
        }
    }
}
