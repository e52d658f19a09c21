package java.lang;

import stryker.NoEntry;

@NoEntry
public final class Class<T> {
    private final String name;
    private final String simpleName;

    Class(String name, String simpleName) {
        this.name = name;
        this.simpleName = simpleName;
    }

    public String getName() {
        return name;
    }

    public String getSimpleName() {
        return simpleName;
    }
}
