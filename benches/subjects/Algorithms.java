/** Algorithms on arrays and integers. */
public class Algorithms {
    /*@ requires (\forall int i; 0 < i && i < a.length; a[i - 1] <= a[i]);
      @ assignable \nothing;
      @ ensures -1 <= \result && \result < a.length;
      @ ensures \result >= 0 ==> a[\result] == key;
      @ ensures \result < 0 ==> (\forall int i; 0 <= i && i < a.length; a[i] != key);
      @*/
    public static int binarySearch(int[] a, int key) {
        int low = 0;
        int high = a.length - 1;
        while (low <= high) {
            int middle = low + (high - low) / 2;
            if (a[middle] == key) {
                return middle;
            }
            if (a[middle] < key) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -1;
    }

    /*@ ensures (\forall int i; 0 < i && i < a.length; a[i - 1] <= a[i]);
      @ ensures (\forall int i; 0 <= i && i < a.length;
      @     (\num_of int j; 0 <= j && j < a.length; a[j] == a[i])
      @     == (\num_of int j; 0 <= j && j < a.length; \old(a[j]) == a[i]));
      @*/
    public static void insertionSort(int[] a) {
        for (int next = 1; next < a.length; next++) {
            int moved = a[next];
            int hole = next;
            while (hole > 0 && a[hole - 1] > moved) {
                a[hole] = a[hole - 1];
                hole = hole - 1;
            }
            a[hole] = moved;
        }
    }

    //@ ensures (\forall int i; 0 <= i && i < a.length; a[i] == \old(a[a.length - 1 - i]));
    public static void reverse(int[] a) {
        int left = 0;
        int right = a.length - 1;
        while (left < right) {
            int held = a[left];
            a[left] = a[right];
            a[right] = held;
            left = left + 1;
            right = right - 1;
        }
    }

    /*@ requires a.length > 0;
      @ assignable \nothing;
      @ ensures 0 <= \result && \result < a.length;
      @ ensures (\forall int i; 0 <= i && i < a.length; a[i] <= a[\result]);
      @ ensures (\forall int i; 0 <= i && i < \result; a[i] < a[\result]);
      @*/
    public static int indexOfMax(int[] a) {
        int best = 0;
        for (int next = 1; next < a.length; next++) {
            if (a[next] > a[best]) {
                best = next;
            }
        }
        return best;
    }

    /*@ requires 0 < a && a <= 40 && 0 < b && b <= 40;
      @ ensures \result > 0 && a % \result == 0 && b % \result == 0;
      @ ensures (\forall int d; \result < d && d <= 40; a % d != 0 || b % d != 0);
      @*/
    public static int gcd(int a, int b) {
        while (b != 0) {
            int rest = a % b;
            a = b;
            b = rest;
        }
        return a;
    }

    /*@ requires 0 <= n && n <= 10000;
      @ ensures \result >= 0 && \result * \result <= n && n < (\result + 1) * (\result + 1);
      @*/
    public static int squareRoot(int n) {
        int low = 0;
        int high = 101;
        while (high - low > 1) {
            int middle = (low + high) / 2;
            if (middle * middle <= n) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
