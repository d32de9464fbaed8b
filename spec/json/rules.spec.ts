import { Bytes, Field, Length, Rest, SchemaError, Str, U64, U8 } from 'bytetag';
import { Exclude, Expose, fromPlain, toPlain, Transform } from 'bytetag/json';
import * as original from 'class-transformer';
import { failure, make, read } from '../support/check';
import { refusal, throughJson } from './support';

describe('in agreement with class-transformer', () => {
  const mark =
    (text) =>
    ({ value }) =>
      value + text;

  /** Applies the decorators as a legacy build would. */
  function declare({ Exclude, Expose, Transform }, excludeAll) {
    class Base {
      @Str plain = 'p';
      @Str renamed = 'r';
      @Str secret = 's';
      @Str inbound = 'i';
      @Str outbound = 'o';
      @Str admin = 'a';
      @Str old = 'v';
    }
    class User extends Base {}
    const [base, user] = [Base.prototype, User.prototype];
    Expose({ name: 'Renamed' })(base, 'renamed');
    Exclude()(base, 'secret');
    Exclude({ toPlainOnly: true })(user, 'inbound');
    Expose({ toPlainOnly: true })(user, 'outbound');
    Expose({ groups: ['admin'] })(user, 'admin');
    Expose({ since: 2, until: 3 })(user, 'old');
    Transform(mark('1'))(user, 'renamed');
    Transform(mark('2'), { toPlainOnly: true })(user, 'renamed');
    Transform(mark('3'), { groups: ['admin'] })(base, 'renamed');
    Transform(mark('4'), { since: 3, toClassOnly: true })(base, 'renamed');
    if (excludeAll) Exclude()(User);
    return User;
  }

  const calls = [
    {},
    { groups: ['admin'] },
    { groups: ['x'] },
    { version: 1 },
    { version: 2 },
    { version: 3 },
  ];
  const input = {
    plain: 'P',
    Renamed: 'R',
    secret: 'S',
    inbound: 'I',
    outbound: 'O',
    admin: 'A',
    old: 'V',
  };

  test.each(calls)('with options %j', (options) => {
    for (const decorators of [original, { Exclude, Expose, Transform }]) {
      for (const User of [declare(decorators, false), declare(decorators, true)]) {
        expect(toPlain(new User(), options)).toEqual(original.instanceToPlain(new User(), options));
        expect(fromPlain(User, input, options)).toEqual(
          original.plainToInstance(User, input, options),
        );
      }
    }
  });
});

describe('as standard decorators', () => {
  test('they rename, exclude and expose, through inheritance', () => {
    class Base {
      @Expose({ name: 'user_id' }) @U8 id = 0;
      @Exclude() @Length(4) @Str password = '';
    }
    class User extends Base {
      @Expose() get double() {
        return BigInt(this.id * 2);
      }
      @Expose({ name: 'hello' }) greet() {
        return `hi ${this.id}`;
      }
      @Expose() note = '';
    }
    const plain = toPlain(read(User, '07 6100ffff'));
    expect(plain).toEqual({ user_id: 7, double: { $bigint: '14' }, hello: 'hi 7', note: '' });
    const user = fromPlain(User, { ...(plain as object), note: 'n', password: 'ignored' });
    expect({ ...user }).toEqual({ id: 7, password: '', note: 'n' });
    expect(refusal(User, { id: 7 })).toBe('User.id: unknown key; did you mean "user_id"?');
  });

  test.each([Exclude, original.Exclude])(
    '@Exclude on a class keeps only what is exposed',
    (Hide) => {
      @Hide()
      class Account {
        @Expose() @U8 id = 1;
        @U8 pin = 2;
      }
      expect(toPlain(new Account())).toEqual({ id: 1 });
    },
  );

  test('a key that is taken is a fault of the model', () => {
    class Clash {
      @U8 a = 0;
      @Expose({ name: 'a' }) @U8 b = 0;
    }
    expect(failure(() => toPlain(new Clash()))).toBeInstanceOf(SchemaError);
  });
});

describe('@Transform', () => {
  class Point {
    @U8 x = 0;
  }

  test('a pair owns the JSON, even where it looks like our form', () => {
    class Blob {
      @Transform<Uint8Array>(({ value }) => Buffer.from(value).toString('base64'), {
        toPlainOnly: true,
      })
      @Transform<string>(({ value }) => Uint8Array.from(Buffer.from(value, 'base64')), {
        toClassOnly: true,
      })
      @Length(3)
      @Bytes
      data = new Uint8Array();
      @Transform<Point[]>(({ value }) => [...value].reverse()) @Rest @Field(Point) points: Point[] =
        [];
    }
    const points = [2, 1].map((x) => ({ $class: 'Point', x }));
    throughJson(Blob, '69b71d 01 02', { data: 'abcd', points });
  });

  test('on input alone, it gets the usual value or else what is there', () => {
    class Lenient {
      @Transform(({ value }) => (value === 'max' ? 255n : value), { toClassOnly: true }) @U64 id =
        0n;
      @Transform(({ value }) => value, { toClassOnly: true }) @Field(Point) point = new Point();
    }
    const point = { x: 1 };
    expect(['7', 'max'].map((id) => fromPlain(Lenient, { id, point }).id)).toEqual([7n, 255n]);
    expect(refusal(Lenient, { id: '7', point: { X: 1 } })).toContain('did you mean "x"?');
  });

  test('what it throws is the cause', () => {
    const cause = new Error('no');
    class Failing {
      @Transform(() => {
        throw cause;
      })
      @U8
      a = 0;
    }
    expect(failure(() => toPlain(make(Failing)))).toMatchObject({ path: 'Failing.a', cause });
  });
});
