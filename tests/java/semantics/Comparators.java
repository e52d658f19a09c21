import java.util.*;

/** Sorted collections of the input whose order cannot be known. */
class Comparators {
    static final class Job {
        int cost;
    }

    static class Board {
        private final TreeSet<Job> jobs = new TreeSet<>(Comparator.comparingInt(job -> job.cost));
        int rounds;

        //@ ensures !jobs.isEmpty();
        void post(Job job) { // expect: unsupported
            jobs.add(job);
        }

        //@ ensures \result < 2;
        int count() { // expect: unsupported
            return jobs.size();
        }

        //@ ensures \result == rounds;
        int rounds() { // expect: verified
            return rounds;
        }
    }

    static class Bids {
        private final PriorityQueue<Integer> bids = new java.util.PriorityQueue<Integer>(Comparator.reverseOrder());

        //@ requires bids.contains(1);
        //@ ensures \result <= 1;
        int best() { // expect: unsupported
            return bids.peek();
        }
    }

    //@ ensures !owners.isEmpty();
    static void assign(SortedMap<Job, String> owners, Job job) { // expect: unsupported
        owners.put(job, "");
    }

    //@ ensures \result >= 0;
    static int elsewhere(Set<String> names, Set<Job> jobs, Job job) { // expect: unsupported
        if (names instanceof TreeSet) return 0;
        jobs.add(job);
        return jobs.size();
    }

    //@ requires !prices.isEmpty();
    //@ ensures \result <= prices.lastKey();
    static int cheapest(TreeMap<Integer, String> prices) { // expect: verified
        return prices.firstKey();
    }

    //@ ensures \result == Math.max(a, b);
    static int larger(int a, int b) { // expect: verified
        PriorityQueue<Integer> both = new PriorityQueue<>(Comparator.reverseOrder());
        both.add(a);
        both.add(b);
        return both.peek();
    }
}
