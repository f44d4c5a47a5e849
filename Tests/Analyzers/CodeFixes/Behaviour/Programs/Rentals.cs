// mends: Return it in a 'finally' block
class ArrayIsForgottenAtTheEndOfInput
{
    static int Read(Stream input)
    {
        byte[] block = Arrays.Rent(4);
        if (input.Read(block, 0, 4) == 0) return -1;
        int first = block[0];
        Arrays.Return(block);
        return first;
    }

    public static void Run()
    {
        var input = new MemoryStream([7]);
        Expect(7, Read(input));
        Expect(-1, Read(input));
    }
}

// mends: Return it in a 'finally' block
class ArrayIsRentedOnOneBranch
{
    static int Sum(int size)
    {
        byte[]? rented = null;
        Span<byte> bytes = size <= 4 ? stackalloc byte[4] : (rented = Arrays.Rent(size));
        bytes.Fill(7);
        return bytes[0] + bytes[size - 1];
    }

    public static void Run() => Expect(28, Sum(2) + Sum(8));
}

// mends: Return it in a 'finally' block
class ArrayIsTakenToBeZero
{
    static int CountOne()
    {
        byte[] counts = Arrays.Rent(4);
        counts[0]++;
        return counts[0];
    }

    public static void Run() => Expect(2, CountOne() + CountOne());
}

// mends: Guard with 'using'
class OwnerIsNotDisposed
{
    public static async Task Run()
    {
        IMemoryOwner<byte> owner = Memories.Rent(4);
        Expect(1, await new MemoryStream([7]).ReadAsync(owner.Memory));
        Expect(7, owner.Memory.Span[0]);
    }
}

// mends: Remove the earlier return
class ArrayIsReturnedInTryAndFinally
{
    static void Copy(Stream input)
    {
        byte[] block = Arrays.Rent(4);
        try
        {
            input.ReadExactly(block, 0, 1);
            Arrays.Return(block);
        }
        finally
        {
            Arrays.Return(block);
        }
    }

    public static void Run()
    {
        var input = new MemoryStream([7]);
        Copy(input);
        try { Copy(input); } catch (EndOfStreamException) { }
    }
}

// mends: Remove this return
class ArrayIsReturnedAgainOnOnePath
{
    static void Use(bool failed)
    {
        byte[] block = Arrays.Rent(4);
        Arrays.Return(block);
        if (failed) Arrays.Return(block);
    }

    public static void Run()
    {
        Use(false);
        Use(true);
    }
}

// mends: Clear the field when its array is returned
class FieldIsReturnedByEachDispose : IDisposable
{
    private readonly byte[] _block = Arrays.Rent(4);

    public void Dispose() => Arrays.Return(_block);

    public static void Run()
    {
        using var owner = new FieldIsReturnedByEachDispose();
        owner._block[0] = 7;
        owner.Dispose();
    }
}

// mends: Clear the field when its array is returned
class FieldIsReturnedByResetAndDispose : IDisposable
{
    private byte[]? _block;

    public int Write(byte value)
    {
        _block ??= Arrays.Rent(4);
        return _block[0] = value;
    }

    public void Reset()
    {
        if (_block != null) Arrays.Return(_block);
    }

    public void Dispose()
    {
        if (_block != null) Arrays.Return(_block);
        _block = null;
    }

    public static void Run()
    {
        using var owner = new FieldIsReturnedByResetAndDispose();
        owner.Write(1);
        owner.Reset();
        Expect(7, owner.Write(7));
    }
}

// mends: Pass only the size that was rented
class WholeArrayIsDecoded
{
    static string Read(Stream input, int length)
    {
        byte[] bytes = Arrays.Rent(length);
        try
        {
            input.ReadExactly(bytes, 0, length);
            return Encoding.ASCII.GetString(bytes);
        }
        finally
        {
            Arrays.Return(bytes);
        }
    }

    public static void Run() => Expect(2, Read(new MemoryStream([65, 66]), 2).Length);
}

// The rest work, some of them by leaking or by luck.

class ArrayIsHandedOnOnOnePath
{
    static byte[]? Read(bool isEmpty)
    {
        byte[] block = Arrays.Rent(4);
        if (isEmpty) return null;
        block[0] = 7;
        return block;
    }

    public static void Run()
    {
        byte[] block = Read(false)!;
        Expect(7, block[0]);
        Arrays.Return(block);
    }
}

class ArrayIsKeptBehindAnInterface
{
    interface IOutbox { void Post(byte[] message); }

    class Outbox : IOutbox
    {
        public byte[] Last = [];

        public void Post(byte[] message) => Last = message;
    }

    static void Send(IOutbox outbox, bool isOpen)
    {
        byte[] message = Arrays.Rent(4);
        message[0] = 7;
        if (isOpen) outbox.Post(message);
    }

    public static void Run()
    {
        var outbox = new Outbox();
        Send(outbox, true);
        Expect(7, outbox.Last[0]);
    }
}

class ArrayIsLeftToAWriteThatTimedOut
{
    static async Task SendAsync(Stream output, bool skip)
    {
        byte[] block = Arrays.Rent(4);
        if (skip) return;
        block[0] = 7;
        await output.WriteAsync(block, 0, 1, default).WaitAsync(TimeSpan.Zero);
        Arrays.Return(block);
    }

    public static async Task Run()
    {
        var output = new SlowStream();
        try { await SendAsync(output, false); } catch (TimeoutException) { }
        Expect(7, await output.FirstByteAsync());
    }
}

class ArrayIsNewOrRented
{
    static int Use(int size)
    {
        byte[] block = size < 4 ? new byte[4] : Arrays.Rent(size);
        return block[0];
    }

    public static void Run() => Expect(0, Use(1) + Use(8));
}

class FieldIsUsedAfterReset
{
    private readonly byte[] _block = Arrays.Rent(4);

    public int Capacity => _block.Length;

    public void Reset() => Arrays.Return(_block);

    public void Dispose() => Arrays.Return(_block);

    public static void Run()
    {
        var owner = new FieldIsUsedAfterReset();
        owner.Reset();
        Expect(64, owner.Capacity);
    }
}

class SizeChangesBeforeTheArrayIsWritten
{
    static void Copy(Stream input, Stream output, int length)
    {
        byte[] bytes = Arrays.Rent(length);
        try
        {
            input.ReadExactly(bytes, 0, length);
            length = 0;
            output.Write(bytes);
        }
        finally
        {
            Arrays.Return(bytes);
        }
    }

    public static void Run()
    {
        var output = new MemoryStream();
        Copy(new MemoryStream([7]), output, 1);
        Expect(7, output.ToArray()[0]);
    }
}

class ArrayIsKeptByAMethodThatReturnsACount
{
    interface IOutbox { int Post(byte[] message); }

    class Outbox : IOutbox
    {
        public List<byte[]> Pending { get; } = [];

        public int Post(byte[] message)
        {
            Pending.Add(message);
            return Pending.Count;
        }
    }

    static void Send(IOutbox outbox)
    {
        byte[] message = Arrays.Rent(4);
        message[0] = 7;
        outbox.Post(message);
    }

    public static void Run()
    {
        var outbox = new Outbox();
        Send(outbox);
        Expect(7, outbox.Pending[0][0]);
    }
}

class StreamOverTheArrayIsReturned
{
    static Stream Open()
    {
        byte[] block = Arrays.Rent(4);
        block[0] = 7;
        return new MemoryStream(block, 0, 4);
    }

    public static void Run() => Expect(7, Open().ReadByte());
}

class OwnersMemoryIsReturned
{
    static Memory<byte> Load()
    {
        IMemoryOwner<byte> owner = Memories.Rent(4);
        owner.Memory.Span[0] = 7;
        return owner.Memory;
    }

    public static void Run() => Expect(7, Load().Span[0]);
}

class LengthIsReadAfterDispose : IDisposable
{
    private readonly byte[] _block = Arrays.Rent(4);

    public int Capacity => _block.Length;

    public void Dispose() => Arrays.Return(_block);

    public static void Run()
    {
        var owner = new LengthIsReadAfterDispose();
        owner.Dispose();
        Expect(64, owner.Capacity);
    }
}

// mends: Pass only the size that was rented
class SortsAllOfARentedArray
{
    public static void Run()
    {
        byte[] values = Arrays.Rent(2);
        (values[0], values[1]) = (255, 254);
        Array.Sort(values);
        Expect(254, values[0]);
        Arrays.Return(values);
    }
}
