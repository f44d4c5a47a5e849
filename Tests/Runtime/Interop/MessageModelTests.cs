using System.Buffers;
using AllocGen.Tests.Support;
using CsCheck;

namespace AllocGen.Tests.Interop;

/// <summary>A writer and the sequences cut from it, against lists of bytes.</summary>
public sealed class MessageModelTests
{
    private enum Operation { Write, WriteToStream, Reserve, Detach, DetachAll, Reset, Share, Append, ToBuffer, Read, Dispose }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Random_uses_keep_every_byte_and_return_every_buffer(bool mapOnly) =>
        Seeded.Check(Gen.Select(Gen.Enum<Operation>(), Gen.Int[0, 40], Gen.Int[0, 40]).Array[10, 80], cases: 200, program =>
        {
            var allocator = new ProbeAllocator(mapOnly);
            using (var model = new Model(allocator))
            {
                foreach ((Operation operation, int a, int b) in program) model.Apply(operation, a, b);
            }

            Assert.Equal(0, allocator.LiveBlocks);
        });

    private sealed class Model(Allocator source) : IDisposable
    {
        private readonly BufferWriter _writer = new(source, segmentSize: 16);
        private readonly List<byte> _written = [];
        private readonly List<(BufferSequence Real, List<byte> Bytes)> _sequences = [(new(), [])];
        private int _next;

        public void Apply(Operation operation, int a, int b)
        {
            (BufferSequence sequence, List<byte> bytes) = _sequences[a % _sequences.Count];
            int offset = a % (bytes.Count + 1), length = b % (bytes.Count - offset + 1);
            switch (operation)
            {
                case Operation.Write:
                    Span<byte> room = _writer.GetSpan(a / 2);
                    byte[] added = Next(Math.Min(b, room.Length));
                    added.CopyTo(room);
                    _writer.Advance(added.Length);
                    _written.AddRange(added);
                    break;
                case Operation.WriteToStream:
                    _written.AddRange(added = Next(a));
                    using (Stream stream = _writer.AsStream()) stream.Write(added);
                    break;
                case Operation.Reserve:
                    Assert.InRange(_writer.GetMemory(a).Length, Math.Max(a, 1), 40);
                    break;
                case Operation.Detach or Operation.DetachAll:
                    length = operation == Operation.Detach ? a % (_written.Count + 1) : _written.Count;
                    _sequences.Add((operation == Operation.Detach ? _writer.Detach(length) : _writer.Detach(), _written[..length]));
                    _written.RemoveRange(0, length);
                    break;
                case Operation.Reset when a < 10:
                    _writer.Reset();
                    _written.Clear();
                    break;
                case Operation.Share:
                    _sequences.Add((sequence.Share(offset, length), bytes.GetRange(offset, length)));
                    break;
                case Operation.Append:
                    BufferRef buffer = source.Allocate(b);
                    Bytes.Number(buffer, a);
                    sequence.Append(buffer);
                    bytes.AddRange(Bytes.Counting(a, b));
                    break;
                case Operation.ToBuffer:
                    using (BufferRef whole = sequence.ToBuffer(source)) Assert.Equal(bytes, Bytes.Of(whole));
                    break;
                case Operation.Read:
                    using (Stream stream = sequence.AsStream())
                    {
                        foreach (int position in new[] { offset, 0, offset })
                        {
                            stream.Position = position;
                            stream.ReadExactly(added = new byte[length]);
                            Assert.Equal(bytes.GetRange(position, length), added);
                        }
                    }

                    break;
                case Operation.Dispose when _sequences.Count > 1:
                    sequence.Dispose();
                    _sequences.RemoveAt(a % _sequences.Count);
                    break;
            }

            // Written brings the writer's records up to date, so it is not looked at every time.
            Assert.Equal(_written.Count, _writer.Length);
            if (b % 3 == 0) Assert.Equal(_written, _writer.Written.ToArray());
            foreach ((BufferSequence real, List<byte> expected) in _sequences)
            {
                Assert.Equal(expected.Count, real.Length);
                Assert.Equal(expected.ToArray(), real.Bytes.ToArray());
            }
        }

        public void Dispose()
        {
            _writer.Dispose();
            Assert.All(_sequences, it => Assert.Equal(it.Bytes, it.Real.Bytes.ToArray()));
            _sequences.ForEach(it => it.Real.Dispose());
        }

        private byte[] Next(int count) => Bytes.Counting((_next += count) - count, count);
    }
}
