import { Column, Entity, PrimaryColumn } from 'typeorm';

/** The application's own table, in the same database as the receiver's. */
@Entity('accounts')
export class Account {
  @PrimaryColumn('text')
  id!: string;

  @Column('text')
  login!: string;
}
