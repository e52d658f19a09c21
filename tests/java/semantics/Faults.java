class Faults {
    //@ ensures \result == 1;
    int sound() { // expect: verified
        return 1;
    }

    //@ ensures \result == 1;
    int badJava() { // expect: error
        return 1 +;
    }

    //@ ensures \result == 1;
    int callsBadJava() { // expect: error
        return badJava();
    }

    //@ ensures \result == ;
    int badJml() { // expect: error
        return 1;
    }

    //@ ensures missing == 1;
    void unknownName() {} // expect: error

    //@ ensures \result;
    int wrongType() { // expect: error
        return 1;
    }

    //@ ensure \result == 1;
    int misspelt() { // expect: unsupported
        return 1;
    }

    //@ ensures \result == 1;
    int noReturn() {} // expect: unsupported

    //@ ensures true;
    void primitiveResource() { // expect: error
        try (long resource = 1) {}
    }

    //@ ensures true;
    int primitiveTypeArgument(java.util.Map<String, int> stock) { // expect: error
        return stock.get("item");
    }

    //@ ensures true;
    void varargsTooEarly(int... many, int last) {} // expect: error

    static class Made {
        //@ ensures true;
        static Made() {} // expect: error
    }

    //@ ensures true;
    void strayLoopClause() { // expect: error
        //@ loop_invariant true;
        sound();
    }
}
