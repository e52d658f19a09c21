package java.util;

import stryker.Check;
import stryker.Model;

/** Any value that a generator could give, whatever its seed. */
public class Random {
    public Random() {}
    public Random(long seed) {}

    public void setSeed(long seed) {}
    public int nextInt() { return Model.anyInt(Integer.MIN_VALUE, Integer.MAX_VALUE); }
    public int nextInt(int bound) { return nextInt(0, bound); }
    public long nextLong() { return ((long) nextInt() << 32) + nextInt(); }
    public boolean nextBoolean() { return nextInt(2) == 1; }
    public double nextDouble() { return Math.random(); }

    public int nextInt(int origin, int bound) {
        Check.argument(origin < bound);
        return Model.anyInt(origin, bound - 1);
    }
}
