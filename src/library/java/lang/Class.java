package java.lang;

import stryker.Model;
import stryker.NoEntry;

public final class Class<T> {
    /** Null for a class that is part of the input, since no name can be made up for it. */
    private final Names names;

    Class(String name, String simpleName, Test test) {
        names = new Names(name, simpleName, test);
    }

    public boolean isInstance(Object object) {
        if (object == null) return false;
        if (names == null) throw Model.unsupported("asking a `Class` of the input about an object");
        return names.test.holdsFor(object);
    }

    public T cast(Object object) {
        if (object != null && !isInstance(object)) throw new ClassCastException(String.unknown());
        return (T) object;
    }

    /** The lowering implements this with an `instanceof`. */
    interface Test {
        boolean holdsFor(Object object);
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
        final Test test;

        Names(String binary, String simple, Test test) {
            this.binary = binary;
            this.simple = simple;
            this.test = test;
        }
    }
}
