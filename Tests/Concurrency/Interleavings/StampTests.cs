namespace AllocGen.Tests;

/// <summary>No test can reuse a buffer 2^48 times, so this works out how far the stamp gets in that many.</summary>
public class StampTests
{
    [Fact]
    public void A_stamp_does_not_come_round_within_2_to_the_48_reuses()
    {
        // The longest stride of a hand-out: a release that gives up the seat, and a step to issue the next reference.
        long stride = (CellState.FreedDetached(0) & CellState.StampMask) + CellState.Step;
        Assert.InRange((UInt128)(ulong)stride << 48, UInt128.One, ulong.MaxValue);

        // Every bit that the strides reach must count in the comparison.
        Assert.All(Enumerable.Range(0, 64).Where(bit => 1UL << bit >= CellState.Step), bit =>
            Assert.False(CellState.IsAlive(1L << bit, 0)));
    }
}
