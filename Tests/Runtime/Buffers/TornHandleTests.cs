using System.Reflection;
using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

/// <summary>
/// A copy of a field that is being overwritten can pair one reference's cell with another's stamp. These tests build such pairs.
/// </summary>
public sealed class TornHandleTests
{
    private static readonly FieldInfo s_stamp = typeof(BufferRef).GetField("_stamp", BindingFlags.Instance | BindingFlags.NonPublic)!;

    [Fact]
    public void No_cell_answers_to_another_cells_stamp()
    {
        using var pool = new Frames();
        List<BufferRef> seen = [default];
        for (int round = 0; round < 8; round++)
        {
            using BufferRef first = pool.Acquire(), second = pool.Acquire(), share = first.AddRef(), extra = share.AddRef();
            seen.AddRange([first, second, share, extra]);
            BufferRef[] whole = [first, second, share, extra];
            Assert.All(seen.SelectMany(_ => seen, Tear).Where(torn => !whole.Contains(torn)), torn => Assert.False(torn.IsAlive));
        }

        Assert.All(seen.SelectMany(_ => seen, Tear), torn => torn.Dispose());
        Assert.Equal(4, pool.FreeCount);
    }

    [return: Borrowed]
    private static BufferRef Tear(BufferRef cell, BufferRef stamp)
    {
        object torn = cell;
        s_stamp.SetValue(torn, s_stamp.GetValue(stamp));
        return (BufferRef)torn;
    }
}
