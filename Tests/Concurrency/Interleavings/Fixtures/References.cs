namespace AllocGen.Tests;

/// <summary>The histories that send a reference down different paths when it ends.</summary>
internal static class References
{
    /// <summary>Returns the only reference to the same buffer, with one of those histories.</summary>
    public static BufferRef Any(BufferRef fresh)
    {
        BufferRef reference = Race.Pick<Func<BufferRef, BufferRef>>(
            Itself, Itself, OnceShared, OnceCounted, InShareCell, InExtraCell, OutOfMoves, PastItsMoves)(fresh);
        if (Race.Pick(true, false, false)) reference.MapRead().Unmap();
        return reference;
    }

    private static BufferRef Itself(BufferRef reference) => reference;

    private static BufferRef OnceShared(BufferRef reference)
    {
        reference.AddRef().Release();
        return reference;
    }

    private static BufferRef OnceCounted(BufferRef reference)
    {
        InExtraCell(reference, keepFirst: true).Release();
        return reference;
    }

    private static BufferRef InExtraCell(BufferRef reference) => InExtraCell(reference, keepFirst: false);

    /// <summary>Only the first reference takes share cells.</summary>
    private static BufferRef InExtraCell(BufferRef reference, bool keepFirst)
    {
        using BufferRef share = keepFirst ? reference.AddRef() : InShareCell(reference);
        return share.AddRef();
    }

    private static BufferRef PastItsMoves(BufferRef reference) => OutOfMoves(reference).Move();

    private static BufferRef InShareCell(BufferRef reference)
    {
        using (reference) return reference.AddRef();
    }

    public static BufferRef OutOfMoves(BufferRef reference)
    {
        for (long moves = 0; moves < CellState.MoveMask / CellState.MoveStep; moves++) reference = reference.Move();
        return reference;
    }
}
