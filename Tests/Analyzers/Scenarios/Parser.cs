struct Node
{
    public int Value;
    public ArenaRef<Node> Next;
}

sealed class Parser(Nodes arena) : IDisposable
{
    readonly Nodes spare = new();

    public ArenaRef<Node> List(ReadOnlySpan<int> values)
    {
        ArenaRef<Node> head = default;
        foreach (var value in values) head = arena.New(new Node { Value = value, Next = head });
        return head;
    }

    public bool TryPair(int first, int second, out ArenaRef<Node> pair)
    {
        var mark = arena.Mark();
        pair = arena.New(new Node { Value = first });
        if (second >= 0) return true;
        arena.Reset(mark);
        return false;
    }

    public ArenaRef<Node> Backtracks(int value)
    {
        var mark = arena.Mark();
        var node = arena.New(new Node { Value = value });
        if (value < 0)
        {
            arena.Reset(mark);
            node = arena.New(new Node());
        }

        return node;
    }

    public ArenaRef<Node> BacktracksAndKeepsTheNode(int value)
    {
        var mark = arena.Mark();
        var node = arena.New(new Node { Value = value });
        if (value < 0) arena.Reset(mark);
        return node; // warning ALG4001
    }

    public ArenaRef<Node> ResetsOnFailure(Stream input)
    {
        var mark = arena.Mark();
        try
        {
            var bytes = arena.Allocate(4);
            input.ReadExactly(bytes);
            return arena.New(new Node { Value = bytes[0] });
        }
        catch
        {
            arena.Reset(mark);
            throw;
        }
    }

    public Span<byte> ResetsInFinally()
    {
        var mark = arena.Mark();
        try { return arena.Allocate(4); } // warning ALG4001
        finally { arena.Reset(mark); }
    }

    public int ScopePerLine(string[] lines)
    {
        var totals = arena.AllocateZeroed<int>(2);
        foreach (var line in lines)
        {
            using var scope = arena.Scope();
            var letters = arena.Allocate<char>(line.Length);
            line.CopyTo(letters);
            totals[0] += letters[0];
        }

        return totals[0];
    }

    public int LineKeptFromTheTurnBefore(string[] lines)
    {
        Span<char> before = default;
        var repeats = 0;
        foreach (var line in lines)
        {
            using var scope = arena.Scope();
            var letters = arena.Allocate<char>(line.Length);
            if (letters.SequenceEqual(before)) repeats++; // warning ALG4001
            before = letters;
        }

        return repeats;
    }

    public void TableResetInItsOwnLoop(int[] sizes)
    {
        var table = spare.AllocateZeroed<int>(16);
        foreach (var size in sizes)
        {
            table[0] += size; // warning ALG4001
            spare.Reset();
        }
    }

    public int ValueCopiedOut()
    {
        Node node;
        using (arena.Scope()) node = arena.Get(arena.New(new Node()));
        return node.Value;
    }

    public string TextCopiedOut()
    {
        using var scope = arena.Scope();
        return arena.AllocateZeroed<char>(4).ToString();
    }

    public int RefKeptPastReset(ArenaRef<Node> handle)
    {
        ref var node = ref arena.Get(handle);
        arena.Reset();
        return node.Value; // warning ALG4001
    }

    public int HandleFromBeforeTheScope(ArenaRef<Node> handle)
    {
        ref var node = ref arena.Get(handle);
        using (arena.Scope()) arena.Allocate(8).Clear();
        return node.Value;
    }

    public int HelperBuildsInsideTheScope()
    {
        ArenaRef<Node> list;
        using (arena.Scope()) list = Build(arena, 3);
        return arena.Get(list).Value; // warning ALG4001
    }

    public ArenaRef<Node> TreeReturnedOutOfItsScope()
    {
        using var scope = arena.Scope();
        return Build(arena, 1); // warning ALG4001
    }

    public ArenaRef<Node> ScratchInOneArenaResultInTheOther()
    {
        using var scope = spare.Scope();
        var values = spare.AllocateZeroed<int>(4);
        return List(values);
    }

    public int CallersMark(ArenaMark mark)
    {
        var bytes = arena.Allocate(4);
        arena.Reset(mark);
        return bytes[0]; // warning ALG4001
    }

    public void MarksMixedUp()
    {
        var mark = spare.Mark();
        arena.Reset(mark); // warning ALG4002
    }

    public void MarkInsideAScope()
    {
        ArenaMark mark;
        using (arena.Scope()) mark = arena.Mark();
        arena.Reset(mark); // warning ALG4002
    }

    public void MarkPerTurn(int count)
    {
        for (var i = 0; i < count; i++)
        {
            var mark = arena.Mark();
            if (arena.Allocate(i).IndexOf((byte)0) < 0) arena.Reset(mark);
        }
    }

    public void ScopeSkippedByContinue(int[] sizes)
    {
        foreach (var size in sizes)
        {
            var scope = arena.Scope(); // warning ALG3001
            if (size == 0) continue;
            scope.Dispose();
        }
    }

    public void Dispose() => spare.Dispose();

    static ArenaRef<Node> Build(Nodes arena, int value) => arena.New(new Node { Value = value });
}
