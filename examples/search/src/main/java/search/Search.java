package search;

/** Searches in arrays. They meet their contracts. */
public class Search {
    /*@ requires (\forall int i; 0 < i && i < sorted.length; sorted[i - 1] <= sorted[i]);
      @ ensures -1 <= \result && \result < sorted.length;
      @ ensures \result >= 0 ==> sorted[\result] == key;
      @ ensures \result < 0 ==> (\forall int i; 0 <= i && i < sorted.length; sorted[i] != key);
      @*/
    public static /*@ pure @*/ int binarySearch(int[] sorted, int key) {
        int low = 0;
        int high = sorted.length - 1;
        //@ loop_invariant 0 <= low && low <= high + 1 && high < sorted.length;
        //@ decreases high - low;
        while (low <= high) {
            int middle = low + (high - low) / 2;
            if (sorted[middle] == key) {
                return middle;
            }
            if (sorted[middle] < key) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -1;
    }

    /*@ requires values.length > 0;
      @ ensures (\forall int i; 0 <= i && i < values.length; values[i] <= \result);
      @ ensures (\exists int i; 0 <= i && i < values.length; values[i] == \result);
      @*/
    public static /*@ pure @*/ int max(int[] values) {
        int max = values[0];
        for (int value : values) {
            if (value > max) {
                max = value;
            }
        }
        return max;
    }
}
